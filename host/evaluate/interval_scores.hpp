// How often intervals held the published value, and at what loss.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "host/evaluate/bands.hpp"
#include "host/evaluate/contest.hpp"
#include "host/evaluate/outcomes.hpp"

namespace aggcast {

struct IntervalScore {
  int n = 0, covered = 0;
  double pinball = 0;  ///< Summed over the forecasts, as the mean of the two ends' losses.
};

using IntervalScores = std::map<double, IntervalScore>;  ///< By level, in per cent.

/// Gives a backtest's entrants their intervals.
void enter_intervals(const Outcome& outcome, const Bands& bands, Contest& contest);

/// At horizon k, on those of `rows` at which the model has an error and the interval.
IntervalScores score_intervals(const Contest& contest, int model, int k, std::span<const int> rows);

/// The columns `coverage_80`, `pinball_80`, `n_80` and so on of scores.csv.
class IntervalScoreColumns {
 public:
  /// Once for each of the table's rows.
  void add(const IntervalScores& scores) { rows_.push_back(scores); }
  void write_to(TableBuilder& table) const;

 private:
  std::vector<IntervalScores> rows_;
};

}  // namespace aggcast
