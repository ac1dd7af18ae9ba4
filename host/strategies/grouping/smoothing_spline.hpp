#pragma once

#include <span>
#include <vector>

namespace aggcast {

/// The cubic smoothing spline with four effective degrees of freedom, flat outside its points.
/// Through four points or fewer it is their linear interpolation.
class SmoothingSpline {
 public:
  /// `x` does not descend. The `y` of equal `x` are averaged into one point.
  SmoothingSpline(std::span<const double> x, std::span<const double> y);

  [[nodiscard]] double first() const { return x_.front(); }
  [[nodiscard]] double last() const { return x_.back(); }
  /// Adds its value at each of `places`, which ascend, to `sums`.
  void add_values(std::span<const double> places, std::span<double> sums) const;

 private:
  std::vector<double> x_, values_;
  std::vector<double> slopes_;  // none if it is linear
};

}  // namespace aggcast
