#include "host/models/ucsv_prior.hpp"

#include <fmt/format.h>

#include <array>
#include <numeric>

#include "host/core/numbers.hpp"

namespace aggcast {
namespace {

constexpr int kLeastValues = 8;
constexpr double kLeastVariance = 1e-8;

double variance_of(std::span<const double> values) {
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count(values);
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return squares / (count(values) - 1);
}

}  // namespace

std::vector<double> hodrick_prescott(std::span<const double> values, double smoothing) {
  const int size = count(values);
  std::vector<std::array<double, 3>> band(size + 2);  // the diagonal, and the two to its right
  std::vector<double> trend(size + 2);
  constexpr std::array kSecondDifference = {1.0, -2.0, 1.0};
  for (int t = 0; t < size; ++t) {
    if (!is_missing(values[t])) {
      band[t][0] += 1;
      trend[t] = values[t];
    }
    for (int i = 0; i < 3 && t + 2 < size; ++i) {
      for (int j = i; j < 3; ++j) {
        band[t + i][j - i] += smoothing * kSecondDifference[i] * kSecondDifference[j];
      }
    }
  }
  for (int t = 0; t < size; ++t) {
    for (int i = 1; i < 3; ++i) {
      const double factor = band[t][i] / band[t][0];
      for (int j = i; j < 3; ++j) band[t + i][j - i] -= factor * band[t][j];
      trend[t + i] -= factor * trend[t];
    }
  }
  for (int t = size - 1; t >= 0; --t) {
    trend[t] = (trend[t] - band[t][1] * trend[t + 1] - band[t][2] * trend[t + 2]) / band[t][0];
  }
  trend.resize(size);
  return trend;
}

ScaledSeries scaled_for_ucsv(std::span<const double> values, int training, double smoothing,
                             double initial_variance) {
  std::vector<int> observed;
  std::vector<double> changes;
  for (int t = 0; t < count(values); ++t) {
    if (is_missing(values[t])) continue;
    if (!observed.empty()) changes.push_back(values[t] - values[observed.back()]);
    observed.push_back(t);
  }
  if (count(observed) < kLeastValues) {
    return {.fault =
                Fault{fmt::format("has fewer than the {} values that ucsv needs", kLeastValues),
                      fmt::format("it has {}", observed.size())}};
  }
  training = training_size(count(observed), training);
  ScaledSeries series{.centre = values[observed.back()], .rows = count(observed) - training};
  if (!varies(values)) return series;
  // A straight line's changes differ by round-off alone, so their size counts for a little too.
  const double drift = (series.centre - values[observed[0]]) / count(changes);
  series.scale = std::max(std::sqrt(variance_of(changes)), 1e-3 * std::abs(drift));

  series.fill(values, observed[0], true);
  const auto sample = std::span(series.values).first(observed[training - 1] - observed[0] + 1);
  const std::vector<double> trend = hodrick_prescott(sample, smoothing);
  std::vector<double> cycle;
  double steps = 0;
  for (int t = 0; t < count(sample); ++t) {
    if (!is_missing(sample[t])) cycle.push_back(sample[t] - trend[t]);
    if (t > 0) steps += (trend[t] - trend[t - 1]) * (trend[t] - trend[t - 1]);
  }
  const double noise = std::max(variance_of(cycle), kLeastVariance);
  series.chain = {.log_variances = {std::log(noise), std::log(std::max(steps / (count(sample) - 1),
                                                                       kLeastVariance))},
                  .trend_mean = trend.back(),
                  .trend_variance = initial_variance * noise};
  series.fill(values, observed[training - 1], true);
  return series;
}

}  // namespace aggcast
