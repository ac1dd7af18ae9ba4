// The spline is the smoothed value of a line plus an integrated Wiener process, seen through noise
// of variance 1 (Wecker and Ansley, 1983). The Kalman smoother finds it in linear time and, unlike
// the banded equations, loses no accuracy when points almost coincide, as merge heights do.
#include "host/strategies/grouping/smoothing_spline.hpp"

#include <algorithm>
#include <array>

#include "host/core/numbers.hpp"

namespace aggcast {
namespace {

constexpr int kDegreesOfFreedom = 4;

struct Smoothed {
  double degrees_of_freedom = 0, first_slope = 0;
  std::vector<double> residuals;
};

// `x` runs from 0 to 1, and `q` is the process's intensity. The data and the line's two columns go
// through one filter, which multiplies each by the inverse of the covariance.
Smoothed smooth(std::span<const double> x, std::span<const double> y, double q) {
  using Columns = std::array<double, 3>;  // for 1, x and y
  struct Step {
    double gap, precision, gain, slope_gain;
    Columns errors;
  };
  const int n = count(x);
  std::vector<Step> steps(n);
  Columns value{}, slope{};
  double p00 = 0, p01 = 0, p11 = 0;
  for (int t = 0; t < n; ++t) {
    const double h = t + 1 < n ? x[t + 1] - x[t] : 0, precision = 1 / (p00 + 1);
    Step& step = steps[t] = {h,
                             precision,
                             (p00 + h * p01) * precision,
                             p01 * precision,
                             {1 - value[0], x[t] - value[1], y[t] - value[2]}};
    for (int c = 0; c < 3; ++c) {
      value[c] += h * slope[c] + step.gain * step.errors[c];
      slope[c] += step.slope_gain * step.errors[c];
    }
    p11 -= p01 * p01 * precision;
    p00 = (p00 + 2 * h * p01) * precision + h * h * (p11 + q * h / 3);
    p01 = p01 * precision + h * (p11 + q * h / 2);
    p11 += q * h;
  }

  value = slope = {};
  Columns by_one{}, by_x{};
  double n00 = 0, n01 = 0, n11 = 0, trace = 0, u00 = 0, u01 = 0, u11 = 0;
  for (int t = n - 1; t >= 0; --t) {
    auto& [h, precision, k0, k1, u] = steps[t];
    for (int c = 0; c < 3; ++c) {
      u[c] = u[c] * precision - k0 * value[c] - k1 * slope[c];
      slope[c] += h * value[c];
      value[c] += u[c];
      by_one[c] += u[c];
      by_x[c] += x[t] * u[c];
    }
    u00 += u[0] * u[0];
    u01 += u[0] * u[1];
    u11 += u[1] * u[1];
    trace += precision + k0 * (k0 * n00 + 2 * k1 * n01) + k1 * k1 * n11;
    const double m0 = (1 - k0) * n00 - k1 * n01, m1 = (1 - k0) * n01 - k1 * n11;
    n11 += h * (h * n00 + 2 * n01);
    n01 = h * m0 + m1;
    n00 = precision + (1 - k0) * m0 - k1 * m1;
  }

  const double determinant = by_one[0] * by_x[1] - by_one[1] * by_x[0];
  const double intercept = (by_x[1] * by_one[2] - by_one[1] * by_x[2]) / determinant;
  Smoothed fit{n - trace + (by_x[1] * u00 - 2 * by_one[1] * u01 + by_one[0] * u11) / determinant,
               (by_one[0] * by_x[2] - by_x[0] * by_one[2]) / determinant};
  fit.residuals.reserve(n);
  for (const Step& step : steps) {
    const Columns& u = step.errors;
    fit.residuals.push_back(u[2] - intercept * u[0] - fit.first_slope * u[1]);
  }
  return fit;
}

// The degrees of freedom rise with ln q. It is bracketed, then found by the Illinois method.
double intensity_of(std::span<const double> x, std::span<const double> y) {
  constexpr double kStride = 2, kTolerance = 1e-10;
  constexpr int kMostRounds = 60;
  const auto excess = [&](double log_q) {
    return smooth(x, y, std::exp(log_q)).degrees_of_freedom - kDegreesOfFreedom;
  };
  double near = std::log(5000.0 / count(x)), near_excess = excess(near);
  double far = near, far_excess = near_excess;
  for (int round = 0; round < kMostRounds && std::abs(near_excess) > kTolerance; ++round) {
    const bool is_bracketed = near_excess * far_excess < 0;
    const double next = is_bracketed
                            ? near - near_excess * (near - far) / (near_excess - far_excess)
                            : near - std::copysign(kStride, near_excess);
    const double next_excess = excess(next);
    if (is_bracketed && next_excess * near_excess > 0) {
      far_excess /= 2;
    } else {
      far = near;
      far_excess = near_excess;
    }
    near = next;
    near_excess = next_excess;
  }
  return std::exp(near);
}

}  // namespace

SmoothingSpline::SmoothingSpline(std::span<const double> x, std::span<const double> y) {
  const double round_off = 1e-9 * (x.back() - x.front());
  for (int first = 0, end = 0; first < count(x); first = end) {
    double sum = 0;
    while (end < count(x) && x[end] - x[first] <= round_off) sum += y[end++];
    x_.push_back(x[first]);
    values_.push_back(sum / (end - first));
  }
  const int n = count(x_);
  if (n <= kDegreesOfFreedom) return;

  const double width = last() - first();
  std::vector<double> unit(n);
  for (int t = 0; t < n; ++t) unit[t] = (x_[t] - first()) / width;
  const double q = intensity_of(unit, values_);
  const Smoothed fit = smooth(unit, values_, q);
  // The third derivative jumps by q times each residual, and the second starts at 0.
  double slope = fit.first_slope, second = 0, third = 0;
  for (int t = 0; t < n; ++t) {
    values_[t] -= fit.residuals[t];
    slopes_.push_back(slope / width);
    const double h = t + 1 < n ? unit[t + 1] - unit[t] : 0;
    third += q * fit.residuals[t];
    slope += h * (second + h * third / 2);
    second += h * third;
  }
}

void SmoothingSpline::add_values(std::span<const double> places, std::span<double> sums) const {
  int right = 0;
  for (int k = 0; k < count(places); ++k) {
    while (right < count(x_) && x_[right] <= places[k]) ++right;
    const int left = std::max(right - 1, 0);
    sums[k] += values_[left];
    if (right == 0 || right == count(x_)) continue;
    const double h = x_[right] - x_[left], s = (places[k] - x_[left]) / h;
    const double rise = values_[right] - values_[left];
    sums[k] += s * rise;
    if (slopes_.empty()) continue;
    sums[k] +=
        s * (1 - s) * ((1 - s) * (h * slopes_[left] - rise) - s * (h * slopes_[right] - rise));
  }
}

}  // namespace aggcast
