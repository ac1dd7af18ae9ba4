// The rule `estimate`.
#pragma once

#include <map>
#include <mutex>
#include <utility>

#include "host/data/aggregation.hpp"

namespace aggcast {

/// Every model of a run meets the same windows, so each is fitted once.
struct Aggregation::Estimates {
  std::vector<RowSpan> excluded;
  std::mutex mutex;
  std::map<std::pair<Row, Row>, Weights> by_window;
};

/// Non-negative least squares of the total on its signed parts, over the complete rows from `first`
/// to `last`. A part has weight 0 if it is absent from half of the rows, or from the last year.
Aggregation::Weights estimate_weights(const PanelData& panel, SeriesId total,
                                      std::span<const SignedSeries> parts, Row first, Row last,
                                      std::span<const RowSpan> excluded);

}  // namespace aggcast
