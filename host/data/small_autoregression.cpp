#include "host/data/small_autoregression.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/core/numbers.hpp"

namespace aggcast {

SmallAutoregression::SmallAutoregression(std::span<const double> values, int most_lags) {
  double rows = 0;
  for (const double value : values) {
    if (!is_missing(value)) mean_ += (value - mean_) / ++rows;
  }
  std::vector<double> centred, covariances;
  for (const double value : values) centred.push_back(is_missing(value) ? 0 : value - mean_);
  most_lags = std::min(most_lags, static_cast<int>(rows) / 4);
  for (int lag = 0; lag <= most_lags; ++lag) {
    covariances.push_back(
        std::inner_product(centred.begin() + lag, centred.end(), centred.begin(), 0.0));
  }

  // Levinson and Durbin's recursion.
  std::vector<double> fitted;
  double variance = covariances[0], criterion = 0, best = 0;
  for (int lags = 1; lags <= most_lags && variance > 0; ++lags) {
    double partial = covariances[lags];
    for (int j = 1; j < lags; ++j) partial -= fitted[j - 1] * covariances[lags - j];
    partial /= variance;
    const std::vector<double> reversed(fitted.rbegin(), fitted.rend());
    for (int j = 0; j < count(fitted); ++j) fitted[j] -= partial * reversed[j];
    fitted.push_back(partial);
    variance *= 1 - partial * partial;
    criterion += rows * std::log1p(-partial * partial) + std::log(rows);
    if (criterion < best) {
      best = criterion;
      coefficients_ = fitted;
    }
  }
}

double SmallAutoregression::next(std::span<const double> past) const {
  double value = mean_;
  for (int lag = 1; lag <= std::min(count(coefficients_), count(past)); ++lag) {
    const double before = past[past.size() - lag];
    if (!is_missing(before)) value += coefficients_[lag - 1] * (before - mean_);
  }
  return value;
}

}  // namespace aggcast
