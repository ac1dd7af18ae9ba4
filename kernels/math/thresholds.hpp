// What counts as zero. Every rule is relative, so none depends on the data's units.
#pragma once

#include "kernels/math/portable.hpp"

namespace aggcast::kernels {

/// A column whose deviation is under 1e-12 of its mean varies by round-off alone.
AGGCAST_HOST_DEVICE inline bool is_constant(double centred_squares, double mean, double rows) {
  return !(centred_squares > 1e-24 * rows * mean * mean);
}

inline constexpr double kSpannedShare = 1e-10, kExactFitShare = 1e-12;

/// For a selector: projecting out other terms left nothing of this one's sum of squares.
AGGCAST_HOST_DEVICE inline bool is_spanned(double remaining_squares, double centred_squares) {
  return !(remaining_squares > kSpannedShare * centred_squares);
}

/// Below this a running RSS is cancellation error. `tss` is the centred target's sum of squares.
AGGCAST_HOST_DEVICE inline bool is_exact_fit(double rss, double tss) {
  return !(rss > kExactFitShare * tss);
}

/// Normal equations lose about as many digits as the variance inflation factors' sum has (the
/// trace of the inverse correlation matrix). Past this limit least squares uses a pivoted QR.
inline constexpr double kMaxInflation = 1e4;

inline constexpr int kMaxEmRounds = 500;
/// EM has converged once no filled cell moves by this much, in standard deviations.
inline constexpr double kEmTolerance = 1e-6;

/// With as many components as the window has dimensions, EM would return its starting zeros.
AGGCAST_HOST_DEVICE inline int em_rank(int wanted, int rows, int width) {
  const int most = (rows < width ? rows : width) - 1;
  return wanted < most ? wanted : most;
}

/// For an eigenvalue of a correlation matrix of order `width`.
AGGCAST_HOST_DEVICE inline bool is_null_component(double eigenvalue, int width) {
  return !(eigenvalue > 1e-12 * width);
}

}  // namespace aggcast::kernels
