#include "host/evaluate/interval_scores.hpp"

#include <algorithm>
#include <set>

#include "host/io/read/interval_columns.hpp"

namespace aggcast {
namespace {

// Of a quantile that lies `excess` above the published value.
double pinball_loss(double excess, double probability) {
  return excess * (excess > 0 ? 1 - probability : -probability);
}

}  // namespace

void enter_intervals(const Outcome& outcome, const Bands& bands, Contest& contest) {
  const int horizons = count(contest.horizons);
  for (int level = 0; level < count(bands.levels); ++level) {
    for (int model = 0; model < contest.models(); ++model) {
      const std::vector<Band>& cells = bands.of(model, outcome.question.target.series);
      IntervalEnds& ends = contest.entrants[model].intervals[bands.levels[level]];
      for (int k = 0; k < horizons; ++k) {
        for (int cell = k; cell < count(cells); cell += horizons) {
          const auto [lower, upper] = cells[cell].around(outcome.forecasts[model][cell], level);
          ends.lower.push_back(lower - outcome.actual[cell]);
          ends.upper.push_back(upper - outcome.actual[cell]);
        }
      }
    }
  }
}

IntervalScores score_intervals(const Contest& contest, int model, int k,
                               std::span<const int> rows) {
  IntervalScores scores;
  for (const auto& [level, ends] : contest.entrants[model].intervals) {
    IntervalScore& score = scores[level];
    const double tail = (100 - level) / 200;
    for (const int row : rows) {
      const std::size_t cell = static_cast<std::size_t>(k) * contest.rows + row;
      const double lower = ends.lower[cell], upper = ends.upper[cell];
      if (is_missing(contest.value(model, k, row) + lower + upper)) continue;
      ++score.n;
      if (lower <= 0 && upper >= 0) ++score.covered;
      score.pinball += (pinball_loss(lower, tail) + pinball_loss(upper, 1 - tail)) / 2;
    }
  }
  return scores;
}

void IntervalScoreColumns::write_to(TableBuilder& table) const {
  std::set<double> levels;
  for (const IntervalScores& row : rows_) {
    for (const auto& entry : row) levels.insert(entry.first);
  }
  for (const double level : levels) {
    std::vector<double> coverage, pinball, n;
    for (const IntervalScores& row : rows_) {
      const IntervalScore score = row.contains(level) ? row.at(level) : IntervalScore();
      coverage.push_back(score.n > 0 ? 1.0 * score.covered / score.n : kMissing);
      pinball.push_back(score.n > 0 ? score.pinball / score.n : kMissing);
      n.push_back(score.n);
    }
    table.add_column(at_level("coverage", level), Table::Kind::number, std::move(coverage));
    table.add_column(at_level("pinball", level), Table::Kind::number, std::move(pinball));
    table.add_column(at_level("n", level), Table::Kind::integer, std::move(n));
  }
}

}  // namespace aggcast
