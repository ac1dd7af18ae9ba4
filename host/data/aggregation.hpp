// How parts make the total.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/data/series_list.hpp"

namespace aggcast {

/// A total's level in one period as `constant` plus its parts' levels times `multipliers`.
struct LinearForm {
  /// A part whose multiplier is 0 may be missing.
  [[nodiscard]] double total(std::span<const double> parts) const;

  std::vector<double> multipliers;  ///< Empty if the rule is not known, and `problem` says why.
  double constant = 0;
  bool in_logs = false;  ///< It relates the levels' logarithms.
  std::string problem;
};

class Aggregation {
 public:
  enum class Rule : std::uint8_t { sum, weighted, log };

  /// The rule for `--aggregation`, which may be empty. @throws InputError if it and the presence
  /// of weights do not go together.
  static Rule rule_of(const PanelData& panel, std::string_view text);
  static const std::string& name_of(Rule rule);
  /// The series that the panel's weights name.
  static std::vector<bool> weighted_series(const PanelData& panel);

  /// @throws InputError for a component that has no weight, or no logarithm under `log`.
  Aggregation(const PanelData& panel, Rule rule, SeriesId total, std::vector<SignedSeries> parts);

  [[nodiscard]] const PanelData& panel() const { return panel_; }
  [[nodiscard]] Rule rule() const { return rule_; }
  [[nodiscard]] SeriesId total() const { return total_; }
  [[nodiscard]] const std::vector<SignedSeries>& parts() const { return parts_; }

  /// Each part's multiplier as known in `row`, with its sign. If they are not known, `problem`
  /// says why and `values` is empty.
  struct Weights {
    std::vector<double> values;
    std::string problem;
  };
  [[nodiscard]] Weights weights_at(Row row) const;

  /// The rule for `row`, as it is known in the window from `first` to `origin`. It carries the
  /// total on from the row before, where the parts stood at `parts_before` and it at
  /// `total_before`.
  [[nodiscard]] LinearForm form(Row first, Row origin, Row row,
                                std::span<const double> parts_before, double total_before) const;

  /// What a part adds to the total's change when it goes from one level to another.
  [[nodiscard]] double contribution(double weight, double from, double to) const;
  /// The total's level after the parts' summed contributions.
  [[nodiscard]] double carry(double published, double change) const;

  /// How far the rule is from the published total: the size of its errors in one period's change,
  /// over the size of those changes. Nothing if no change can be rebuilt.
  [[nodiscard]] std::optional<double> misfit() const;

 private:
  const PanelData& panel_;
  Rule rule_;
  SeriesId total_;
  std::vector<SignedSeries> parts_;
  std::vector<int> weight_columns_;
};

}  // namespace aggcast
