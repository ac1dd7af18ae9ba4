// The bands of one model's forecasts of one series, from the best errors that each can get.
#pragma once

#include "host/evaluate/past_errors.hpp"

namespace aggcast {

class SeriesBands {
 public:
  /// `made` has the forecasts at the outcome's own origins. All must outlive this.
  SeriesBands(const PastErrors& errors, const Outcome& outcome, int model, const TrackRecord& made);

  // In falling order of merit. Each serves only the forecasts that still lack a band.

  void fill_from(const TrackRecord& known);
  /// `known` has every step, up to the last origin that is `lacking`.
  void stretch_from(const TrackRecord& known);
  void stretch_from_no_change();

  std::vector<Band> cells;
  /// The origins with a forecast that has no band, and with a band from a forecast of no change.
  std::optional<RowSpan> lacking, borrowed;

 private:
  /// Returns the origins that it served.
  std::optional<RowSpan> fill(const TrackRecord& known, bool stretches);

  const PastErrors& errors_;
  const Outcome& outcome_;
  const TrackRecord& made_;
  std::optional<double> floor_;
};

}  // namespace aggcast
