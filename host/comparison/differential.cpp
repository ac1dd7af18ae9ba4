#include "host/comparison/differential.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <numeric>

namespace aggcast::comparison {
namespace {

template <class Weight>
std::vector<double> kernel_below(int lags, Weight weight) {
  std::vector<double> weights(std::max(lags - 1, 0));
  for (int lag = 1; lag < lags; ++lag) weights[lag - 1] = weight(static_cast<double>(lag));
  return weights;
}

}  // namespace

double mean_of(Series values) { return std::reduce(values.begin(), values.end()) / count(values); }

double resolution_of(Series values) {
  // Well above a double's precision, since an error is a small difference between large numbers.
  constexpr double kRoundOff = 1e-11;
  const auto size = [](double value) { return std::abs(value); };
  return kRoundOff * std::transform_reduce(values.begin(), values.end(), 0.0, std::plus(), size) /
         count(values);
}

std::vector<double> rectangular_kernel(int horizon) {
  return kernel_below(horizon, [](double /*lag*/) { return 1.0; });
}

std::vector<double> bartlett_kernel(int horizon) {
  return kernel_below(horizon, [&](double lag) { return 1 - lag / horizon; });
}

std::vector<double> quadratic_spectral_kernel(int rows) {
  const double bandwidth = 1.3 * std::pow(rows, 0.2);
  return kernel_below(rows, [&](double lag) {
    const double angle = 6 * std::numbers::pi * lag / (5 * bandwidth);
    return 3 * (std::sin(angle) / angle - std::cos(angle)) / (angle * angle);
  });
}

std::vector<double> stationary_bootstrap_kernel(int rows, int block) {
  const double stays = 1 - 1.0 / block;
  return kernel_below(rows, [&](double lag) {
    return (1 - lag / rows) * std::pow(stays, lag) + lag / rows * std::pow(stays, rows - lag);
  });
}

Differential::Differential(Series left, Series right) : standardised_(left.size()) {
  std::vector<double>& values = standardised_;
  std::ranges::transform(left, right, values.begin(), std::minus());
  mean_ = mean_of(values);
  double largest = 0;
  for (double& value : values) largest = std::max(largest, std::abs(value -= mean_));
  const double resolution = resolution_of(left) + resolution_of(right);
  if (largest <= resolution) {
    if (std::abs(mean_) <= resolution) mean_ = 0;
    std::ranges::fill(values, 0);
    return;
  }
  for (double& value : values) value /= largest;  // or squares could overflow
  const double spread = std::sqrt(autocorrelation(0));
  for (double& value : values) value /= spread;
  deviation_ = largest * spread;
}

double Differential::autocorrelation(int lag) const {
  const std::vector<double>& values = standardised_;
  if (lag >= count(values)) return 0;
  return std::transform_reduce(values.begin() + lag, values.end(), values.begin(), 0.0) /
         count(values);
}

double Differential::long_run_variance(Series kernel) const {
  constexpr double kNegligible = 1e-20;
  double variance = 1;
  for (int lag = 1; lag <= count(kernel); ++lag) {
    const double weight = kernel[lag - 1];
    if (std::abs(weight) > kNegligible) variance += 2 * weight * autocorrelation(lag);
  }
  return variance;
}

double Differential::statistic(double long_run_variance) const {
  if (!varies()) return mean_ == 0 ? 0 : std::copysign(HUGE_VAL, mean_);
  const double variance = std::max(long_run_variance, kLeastVariance);
  return mean_ / deviation_ / std::sqrt(variance / count(standardised_));
}

double Differential::block_length(bool stationary) const {
  constexpr int kQuietLags = 5;
  const double rows = count(standardised_);
  const double band = 2 * std::sqrt(std::log10(rows) / rows);
  const int widest = static_cast<int>(std::ceil(std::sqrt(rows))) + kQuietLags;
  int last_loud = 1;
  for (int lag = 2; lag <= last_loud + kQuietLags && 2 * last_loud < widest; ++lag) {
    if (std::abs(autocorrelation(lag)) >= band) last_loud = lag;
  }
  const int width = std::min(2 * last_loud, widest);
  double slope = 0, variance = 1;
  for (int lag = 1; lag < width; ++lag) {
    const double term = 2 * std::min(1.0, 2 - 2.0 * lag / width) * autocorrelation(lag);
    slope += lag * term;
    variance += term;
  }
  const double length = std::cbrt((stationary ? 1 : 1.5) * rows * std::pow(slope / variance, 2));
  return std::fmin(length, std::min(3 * std::sqrt(rows), rows / 3));
}

std::string why_undefined(bool is_zero) {
  return is_zero ? "the losses are identical"
                 : "the losses differ by a constant, so the difference has no variance";
}

Verdict too_few_rows(int rows, int needed, const std::string& cause) {
  return {
      .note = fmt::format("too few origins for {}: {}, where {} are needed", cause, rows, needed),
      .lacks_rows = true};
}

}  // namespace aggcast::comparison
