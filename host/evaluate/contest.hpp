// Models side by side on one target in one measure, whether from a backtest or from files.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "host/comparison/verdict.hpp"
#include "host/evaluate/setup.hpp"

namespace aggcast {

/// An interval's ends less the published value, laid out as `Entrant::values`.
struct IntervalEnds {
  std::vector<double> lower, upper;
};

struct Entrant {
  std::string label;
  std::string name;  ///< As its input has it. The label adds the input's if two share this.
  std::vector<int> inputs = {0};  ///< Those that have its forecasts.
  int benchmark = 0;              ///< A position among the entrants.
  std::vector<double> values;  ///< Horizon by horizon, a value for each row. NaN where it has none.
  std::map<double, IntervalEnds> intervals;  ///< By level, in per cent.
};

/// `FROM:TO`, with both ends included. An empty end is open.
struct Period {
  /// @throws InputError that starts with `option`.
  Period(std::string_view option, const std::string& text);

  /// Whether it covers any of a date that lasts `months`, or a day if that is 0.
  [[nodiscard]] bool touches(Date date, int months) const;

  Date first{0}, last{10'000};
};

struct Contest {
  [[nodiscard]] int models() const { return count(entrants); }
  [[nodiscard]] double value(int model, int k, int row) const {
    return entrants[model].values[static_cast<std::size_t>(k) * rows + row];
  }
  [[nodiscard]] std::string date_label(int row) const;
  /// `total (yoy)`, or the source where the target has no name.
  [[nodiscard]] std::string title() const;

  /// Those of `models` that have any value at horizon k.
  [[nodiscard]] std::vector<int> present(std::span<const int> models, int k) const;
  [[nodiscard]] std::vector<int> everyone() const;
  /// The rows at which all of `models` have a value at horizon k.
  [[nodiscard]] std::vector<int> shared_rows(std::span<const int> models, int k) const;
  /// By horizon, up to position `last`: the rows of the origins from which all of `models` have a
  /// value at each.
  [[nodiscard]] std::vector<std::vector<int>> shared_paths(std::span<const int> models,
                                                           int last) const;

  [[nodiscard]] comparison::Columns values(std::span<const int> models, int k,
                                           std::span<const int> at) const;
  [[nodiscard]] comparison::Columns losses(std::span<const int> models, int k,
                                           std::span<const int> at, Loss loss) const;

  /// Drops the values outside every one of `periods`, if there are any, or inside an `excluded`
  /// one.
  void restrict_to(std::span<const Period> periods, std::span<const Period> excluded);

  std::string source, target, measure;
  bool has_errors = true;  ///< Otherwise the values are losses.
  int rows = 0;
  std::vector<Date> dates;  ///< Each row's target date, ascending. None if they are not known.
  int months = 0;           ///< In a period; 0 if the dates are days.
  std::vector<int> horizons;
  std::vector<Entrant> entrants;
};

}  // namespace aggcast
