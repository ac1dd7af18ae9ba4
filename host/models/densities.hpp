// Log densities, for marginal likelihoods.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

namespace aggcast {

inline double log_normal_density(double error, double variance) {
  return -(std::log(2 * std::numbers::pi * variance) + error * error / variance) / 2;
}

inline double log_inverse_gamma_density(double value, double shape, double scale) {
  int sign = 0;  // std::lgamma would write it to a global
  return shape * std::log(scale / value) - lgamma_r(shape, &sign) - std::log(value) - scale / value;
}

/// The log of the mean of their exponentials.
inline double log_mean_exp(std::span<const double> logs) {
  const double largest = std::ranges::max(logs);
  double sum = 0;
  for (const double each : logs) sum += std::exp(each - largest);
  return largest + std::log(sum / static_cast<double>(logs.size()));
}

}  // namespace aggcast
