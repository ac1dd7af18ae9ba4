// Principal components of standardised windows, balanced by EM (Stock and Watson, 2002).
// See docs/methods.md. `data` lies on the device; every other array lies on the host.
#pragma once

#include <cstdint>

#include "kernels/api/common.hpp"

namespace aggcast::kernels {

/// A number of factors, a share of the variance, or one of Bai and Ng's (2002) criteria.
struct FactorRule {
  enum class Kind : std::uint8_t { number, share, ic1, ic2, ic3 };

  Kind kind = Kind::number;
  std::int32_t most = 1;  ///< The number itself, or the limit of a choice.
  double share = 0;
};

/// Rows [first, last] of `columns[first_column .. first_column + width)`. It has two rows or more,
/// and each column has two observed values that differ.
struct FactorWindow {
  std::int64_t first_column = 0;
  std::int32_t width = 0;
  std::int32_t first = 0, last = 0;
};

struct FactorBatch {
  Matrix data;
  const std::int32_t* columns = nullptr;
  std::int64_t column_count = 0;
  const FactorWindow* windows = nullptr;
  std::int64_t window_count = 0;
  std::int32_t em_factors = 0;  ///< Components that fill gaps; see `em_rank`.
  std::int32_t factors = 0;     ///< Components to return; 0 only balances.
  Monitor monitor;              ///< Counts windows.
};

/// Where one window's results go. With n rows, matrices are column-major with stride n.
struct FactorResult {
  /// Optional, n x width: the window in the data's units, observed cells untouched, gaps filled.
  double* balanced = nullptr;
  /// n x factors: Z v for each unit eigenvector v of the correlation matrix, largest first, where
  /// Z is the balanced window with mean 0 and variance 1 (over n). Signs are arbitrary. A
  /// component that the window does not have (see `is_null_component`) is all zeros.
  double* scores = nullptr;
  double* eigenvalues = nullptr;  ///< `factors` of them, 0 for a null one. All sum to `width`.
  std::int32_t em_rounds = 0;     ///< 0 if there was no gap.
  std::int32_t converged = 0;     ///< 0 if EM reached `kMaxEmRounds` while still moving.
};

}  // namespace aggcast::kernels
