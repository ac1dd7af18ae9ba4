// The lasso and its adaptive forms, on the CPU only. See docs/lasso.md.
//
// A design's kept terms are projected out as for ridge. The other terms and the target then get
// variance 1 (over n), and the slopes minimise RSS + penalty * sum of weight * |slope|, where
// weight = (exp(decay * lag) / |ridge slope|) ^ power.
#pragma once

#include <cstdint>

#include "kernels/api/regression.hpp"

namespace aggcast::kernels {

/// Values among which BIC chooses. The first wins a tie.
struct Grid {
  const double* values = nullptr;
  std::int32_t size = 0;
};

/// Of those that the kept terms leave.
inline constexpr std::int32_t kHalfTheRows = -1;

struct LassoBatch {
  RegressionBatch regressions;
  Grid penalties;  ///< Descending, and 0 or more.
  /// The penalties are shares of the smallest one that selects nothing.
  bool relative = true;
  /// A path ends before the first penalty that selects more terms than this.
  std::int32_t max_size = kHalfTheRows;
  double power = 0;      ///< 0 is the plain lasso, which reads nothing below.
  Grid ridge_penalties;  ///< Descending multiples of n.
  Grid decays;
  /// One for each term. It counts as one more where the target leads the row, and is -1 for a
  /// term of the target's own date then.
  const std::int32_t* lags = nullptr;
};

struct LassoFit {
  double penalty = 0, decay = 0, ridge_penalty = 0;
  double criterion = 0;   ///< BIC, with the kept terms. NaN if they leave nothing to explain.
  std::int32_t size = 0;  ///< Of the selection, without the kept terms.
  bool converged = true;  ///< False if ties kept a path from ending.
};

/// A fit is NaN if it did not converge, or if its first penalty selects too many terms.
struct LassoResult {
  Equations equations;
  LassoFit* fits = nullptr;
  /// Optional, all or none, fits x penalties: the path at the chosen decay. Entries past its end
  /// are not written. Each entry of the last holds `equations.coefficient_stride` coefficients.
  double* path_penalties = nullptr;
  double* path_sizes = nullptr;
  double* path_criteria = nullptr;
  double* path_coefficients = nullptr;
};

}  // namespace aggcast::kernels
