// A slowly moving seasonal pattern in values that have no trend (docs/treatments.md).
#pragma once

#include <span>
#include <vector>

namespace aggcast {

class SeasonalFit {
 public:
  /// Some of the values may be missing or wild.
  SeasonalFit(std::span<const double> values, int periods_per_year);

  /// It takes two values of each season.
  [[nodiscard]] bool can_be_fitted() const { return !detrended_.empty(); }
  /// Whether a Kruskal-Wallis test tells the seasons apart at 1 %.
  [[nodiscard]] bool is_significant() const;
  /// For each value, and then for the year that follows them, over which it sums to 0.
  [[nodiscard]] std::vector<double> pattern() const;

 private:
  int period_;
  std::vector<double> detrended_;
};

}  // namespace aggcast
