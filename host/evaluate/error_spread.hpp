// From a weighted sample of errors to the half-widths of central intervals.
#pragma once

#include <span>
#include <vector>

namespace aggcast {

struct WeightedError {
  double size, weight;  ///< Neither is negative.
};

class ErrorSpread {
 public:
  /// `levels` are in per cent. No sample has over `most_errors`.
  ErrorSpread(std::span<const double> levels, int most_errors);

  /// By level, and rising with it. `errors` are of forecasts `step` periods ahead from consecutive
  /// origins, and are sorted in place.
  [[nodiscard]] std::vector<double> half_widths(std::span<WeightedError> errors, int step) const;

 private:
  struct Level {
    double share;
    double clipped_mean;            // of min(Z² / z², 1), where z is the normal half-width
    std::vector<double> widenings;  // Student's half-width over z, by degrees of freedom
  };

  std::vector<Level> levels_;
};

}  // namespace aggcast
