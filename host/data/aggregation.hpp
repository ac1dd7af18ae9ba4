// How parts make the total.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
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

/// The same relation as a term for each part, which is what the part adds to `base`.
struct RuleStep {
  struct Term {
    double weight = 0;      ///< The part's share, or under a rule of levels its multiplier.
    double multiplier = 0;  ///< Of its change from `from`.
    double from = 0;
    double carried = 0;  ///< What it added under the weights of before, up to `from`.
  };

  /// 0 for a part without weight, which may be missing.
  [[nodiscard]] double term(int part, double level) const;
  [[nodiscard]] double total(std::span<const double> parts) const;
  [[nodiscard]] LinearForm form() const;

  std::vector<Term> terms;  ///< Empty if the rule is not known, and `problem` says why.
  double base = 0;          ///< The total before, or 0 for a rate that is made of growth rates.
  bool in_logs = false;     ///< The terms are log changes.
  std::string problem;
};

class Aggregation {
 public:
  enum class Rule : std::uint8_t {
    sum,
    weighted,
    log,
    growth,
    shares,
    chain,
    double_chain,
    overlap,
    estimate
  };

  /// The rule for `--aggregation`, which may be empty. @throws InputError if it and the presence
  /// of weights do not go together.
  static Rule rule_of(const PanelData& panel, std::string_view text);
  static const std::string& name_of(Rule rule);
  static bool uses_weights(Rule rule) { return rule != Rule::sum && rule != Rule::estimate; }
  /// Whether the total is a weighted sum of levels, which is carried on as a difference.
  static bool is_additive(Rule rule) { return !uses_weights(rule) || rule == Rule::weighted; }
  /// Whether the parts are measured against a link period.
  static bool is_linked(Rule rule) { return rule >= Rule::chain && rule <= Rule::overlap; }

  /// `units`, by series, may replace the panel's.
  /// @throws InputError for a component that has no weight, or whose weights, values or units the
  /// rule cannot take.
  Aggregation(const PanelData& panel, Rule rule, SeriesId total, std::vector<SignedSeries> parts,
              std::span<const Units> units = {});

  /// Keeps these rows out of the rule `estimate`. Call it before asking for any weights.
  void exclude(std::span<const RowSpan> rows);

  [[nodiscard]] const PanelData& panel() const { return panel_; }
  [[nodiscard]] Rule rule() const { return rule_; }
  [[nodiscard]] SeriesId total() const { return total_; }
  [[nodiscard]] const std::vector<SignedSeries>& parts() const { return parts_; }
  [[nodiscard]] Units total_units() const { return total_units_; }
  [[nodiscard]] Units part_units(int part) const { return part_units_[part]; }
  /// The parts' published levels.
  [[nodiscard]] std::vector<double> parts_in(Row row) const;

  /// Each part's weight, with its sign. If they are not known, `problem` says why and `values` is
  /// empty.
  struct Weights {
    std::vector<double> values;
    std::string problem;
  };
  /// Those that apply to `row`, as they are known in the window from `first` to `origin`.
  [[nodiscard]] Weights weights(Row first, Row origin, Row row) const;
  /// Those that a forecast from `origin` uses. Only `estimate` looks at `first`.
  [[nodiscard]] Weights weights_at(Row origin, Row first = 0) const {
    return weights(first, origin, origin + 1);
  }

  /// A part's level in a row where none is published, or NaN.
  using Filled = std::function<double(int part, Row row)>;
  /// The rule for `row`, as it is known in the window from `first` to `origin`. It carries the
  /// total on from the row before, where the parts stood at `parts_before` and it at
  /// `total_before`.
  [[nodiscard]] RuleStep step(Row first, Row origin, Row row, std::span<const double> parts_before,
                              double total_before, const Filled& filled = {}) const;
  [[nodiscard]] LinearForm form(Row first, Row origin, Row row,
                                std::span<const double> parts_before, double total_before) const {
    return step(first, origin, row, parts_before, total_before).form();
  }
  /// The step of a rule without a link, under weights of the caller's.
  [[nodiscard]] RuleStep step_with(std::span<const double> weights,
                                   std::span<const double> parts_before, double total_before) const;
  /// Whether each period of a forecast needs a step of its own. If not, the first serves them all.
  [[nodiscard]] bool compounds() const { return rule_ == Rule::growth || rule_ == Rule::shares; }

  /// The rows over whose mean a linked rule measures the parts.
  struct Link {
    Row first, last;

    [[nodiscard]] double mean(std::span<const double> levels) const;
    friend bool operator==(const Link&, const Link&) = default;
  };
  /// Nothing if the rule has no link, or no weights are known.
  [[nodiscard]] std::optional<Link> link(Row origin, Row row) const;

 private:
  struct Basket;
  struct Estimates;

  void check_own_weight_columns() const;
  void check_units() const;
  void check_positive_levels() const;
  void check_no_negative_weight() const;

  /// The last row of the weights that is dated `row` or earlier; -1 if there is none.
  [[nodiscard]] int weight_row(Row row) const;
  [[nodiscard]] Weights given_weights(Link rows) const;
  [[nodiscard]] Weights own_weights(Link rows) const;
  [[nodiscard]] Weights estimated_weights(Row first, Row origin) const;
  [[nodiscard]] Basket basket(Row origin, Row row, std::span<const double> parts_before,
                              const Filled& filled) const;
  [[nodiscard]] RuleStep linked_step(Row origin, Row row, std::span<const double> parts_before,
                                     double total_before, const Filled& filled) const;

  const PanelData& panel_;
  Rule rule_;
  SeriesId total_;
  std::vector<SignedSeries> parts_;
  Units total_units_;
  std::vector<Units> part_units_;
  std::vector<int> weight_columns_;
  std::shared_ptr<Estimates> estimates_;
};

}  // namespace aggcast
