#pragma once

#include <string>
#include <vector>

#include "host/core/table_builder.hpp"
#include "host/evaluate/contest.hpp"
#include "host/evaluate/interval_scores.hpp"
#include "host/evaluate/outcomes.hpp"

namespace aggcast {

/// One model at one horizon. An error is the published value less the forecast.
struct Score {
  int n = 0;
  double rmse = kMissing, mae = kMissing, bias = kMissing, mean_loss = kMissing;
  /// Against the model's benchmark, on the origins that both have.
  double relative = kMissing, relative_rmse = kMissing;
  double cum_rmsfe = kMissing;
  IntervalScores intervals;
};

using Scores = std::vector<std::vector<Score>>;  ///< By model, then by horizon.

/// One target of a backtest, in one measure.
struct ScoreSheet {
  const Question* question;
  Measure measure;
  Contest contest;  ///< Its rows are origins.
  Scores scores;
};

/// Each model on its own origins.
ScoreSheet score(const Setup& setup, const Outcome& outcome, const Bands& bands);
/// On the dates that all models share.
Scores score(const Contest& contest, Loss loss);

Table scores_table(std::span<const ScoreSheet> sheets);

/// The columns of scores.csv, and then `more`.
TableBuilder start_scores_table(std::initializer_list<TableBuilder::Heading> more);

/// Calls `visit(score, cells...)` with each row of scores.csv.
template <class Visit>
void for_each_score(const Contest& contest, const Scores& scores, Visit visit) {
  for (int model = 0; model < contest.models(); ++model) {
    const Entrant& entrant = contest.entrants[model];
    for (int k = 0; k < count(contest.horizons); ++k) {
      const Score& score = scores[model][k];
      visit(score, entrant.label, contest.horizons[k], score.n, score.rmse, score.mae, score.bias,
            score.relative, score.relative_rmse, score.cum_rmsfe, contest.target, contest.measure,
            contest.entrants[entrant.benchmark].label);
    }
  }
}

/// The few places, if there are such, that make most of the sum of `losses`.
std::vector<int> dominant_places(std::span<const double> losses);
/// The same, as dates, for the first benchmark at the first horizon.
std::vector<Row> dominant_dates(const Setup& setup, const Outcome& outcome);

}  // namespace aggcast
