// The centre and spread of values among which some are missing or wild.
#pragma once

#include <span>
#include <vector>

#include "host/core/numbers.hpp"

namespace aggcast {

/// NaN if none has a value.
double median_of(std::vector<double> values);

/// Of the values at each position in a cycle. Empty unless each position has two.
std::vector<double> season_medians(std::span<const double> values, int period);
/// The values less those medians, if there are any.
std::vector<double> around_seasons(std::vector<double> values, int period);

struct Quartiles {
  explicit Quartiles(std::span<const double> values);

  /// Both are NaN if there are too few values to tell.
  double median = kMissing, range = kMissing;
};

/// Whether the changes' interquartile range is under half that of the values, both taken around
/// their seasons. For a first-order autoregression this amounts to a coefficient above 0.875, but
/// no outlier throws it. For a series that mostly stands still, whether it steps rather than
/// spikes.
bool is_persistent(std::span<const double> values, int periods_per_year);

}  // namespace aggcast
