// What models make of the holes that `--exclude` leaves in a window.
#pragma once

#include <optional>
#include <span>

#include "host/data/exclusion.hpp"
#include "host/models/model.hpp"

namespace aggcast {

/// For a predictor with a gap: the row from which it is usable nonetheless, if every gap is
/// excluded and the forecast has its `lags` latest values.
std::optional<Row> usable_despite_gaps(const View& view, const Window& window, Column column,
                                       int lags);

/// The fault of a window that has no row left.
Fault all_excluded(const View& view, const Window& window);

/// For a model of levels, to which a lasting shift across an excluded period would be one huge
/// error. Moves the values before each period, so that the change across it is that of the same
/// months in the last year that has them. `values` start at row `first`, and are blanked out.
/// A series that keeps returning to its mean is left alone.
void splice(const View& view, const Window& window, Row first, std::span<double> values);

/// Whether the first autocorrelation is that of levels rather than of changes. Gaps are NaN.
bool is_autocorrelated(std::span<const double> values);

}  // namespace aggcast
