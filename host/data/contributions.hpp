// What each part adds to a total, in points of any measure.
#pragma once

#include <vector>

#include "host/data/aggregation.hpp"
#include "host/data/measure.hpp"

namespace aggcast {

/// Each period's change is split by the rule, and a longer change is the sum of its periods'.
/// Across a link that is Ribe's formula.
class Contributions {
 public:
  /// Consecutive rows of the total and of its parts, published or forecast.
  struct History {
    Row first_row = 0;
    std::vector<double> totals;
    std::vector<std::vector<double>> parts;  ///< By row, then by part.
  };

  /// With the weights that are known in the window from `first` to `origin`.
  Contributions(const Aggregation& aggregation, Row first, Row origin, const History& history);

  /// Whether the measure is a sum over parts at all, which a logarithm is not.
  [[nodiscard]] bool splits(Measure measure, Transform transform) const;
  /// NaN if something that it needs is missing.
  [[nodiscard]] double of(int part, Measure measure, Transform transform, Row row) const;

 private:
  struct Period {
    int run = 0;  // periods can be compared within a run, from 1 up
    double index = 0;
    std::vector<double> cumulated;  // changes of the index since the run began
    std::vector<double> shares;     // of the total's value
  };

  [[nodiscard]] bool is_one_step(Row from, Row to) const;
  bool add_step(const History& history, Row from, Row to);

  [[nodiscard]] const Period& at(Row row) const;
  [[nodiscard]] double share(int part, Row row) const;
  [[nodiscard]] double change(int part, Row from, Row to) const;
  [[nodiscard]] double transformed(int part, Transform transform, Row row) const;

  const Aggregation& aggregation_;
  Row first_, origin_, first_row_;
  bool is_rate_;
  std::vector<Period> periods_;
  int runs_ = 0;
};

}  // namespace aggcast
