// Which of a model's earlier errors an origin knows, and the bands that they give.
#pragma once

#include "host/evaluate/bands.hpp"
#include "host/evaluate/error_spread.hpp"
#include "host/evaluate/outcomes.hpp"

namespace aggcast {

/// A series' forecasts in one measure, beside what came out.
struct TrackRecord {
  /// Adds the origins that follow its own, at the same steps.
  void append(const TrackRecord& later);

  SeriesId series;
  Schedule schedule;
  Grid forecast, actual;
};

class PastErrors {
 public:
  /// `question` must outlive this.
  PastErrors(const Question& question, std::span<const double> levels);

  /// The earliest origin whose errors count at any of the question's.
  [[nodiscard]] Row first_origin() const;

  /// From the errors at this step. `floor` is kept only if all the values lie above it.
  [[nodiscard]] Band band(const TrackRecord& record, Row origin, int step,
                          std::optional<double> floor) const;
  /// From those at the longest step, up to this one, that has enough. `record` has every step.
  [[nodiscard]] Band stretched_band(const TrackRecord& record, Measure measure, Row origin,
                                    int step, std::optional<double> floor) const;

 private:
  [[nodiscard]] bool is_excluded(Row row) const;
  [[nodiscard]] Row first_long_window(Row origin) const;
  [[nodiscard]] double random_walk_spread(SeriesId series, Measure measure, int step) const;

  const Question& question_;
  Row start_;                    // of the target's data
  std::vector<double> weights_;  // by the age of an outcome, in periods that are not excluded
  ErrorSpread spread_;
};

}  // namespace aggcast
