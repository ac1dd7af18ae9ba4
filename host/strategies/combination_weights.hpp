// How much each of several forecasts counts in their combination.
#pragma once

#include <span>
#include <vector>

#include "host/comparison/resampler.hpp"

namespace aggcast {

// Each returns weights that sum to one.

/// Equal weights for all but the `dropped` lowest forecasts, and as many of the highest.
std::vector<double> trimmed_weights(std::span<const double> forecasts, int dropped);
/// In inverse proportion to each column's mean. Columns without any loss share all the weight.
std::vector<double> inverse_loss_weights(const comparison::Columns& losses);
/// Equal weights for the members of the model confidence set at `level`.
std::vector<double> confidence_set_weights(const comparison::Resampler& resampler,
                                           const comparison::Columns& losses, int horizon,
                                           double level);

/// Exact where the values that count are equal. A value whose weight is zero may be anything.
double weighted_mean(std::span<const double> weights, std::span<const double> values);

}  // namespace aggcast
