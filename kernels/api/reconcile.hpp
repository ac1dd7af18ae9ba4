// The least-squares way to make forecasts of aggregates and of their parts agree.
// Every array lies on the host. Series stand in one order: the aggregates, then the parts.
#pragma once

#include "kernels/api/common.hpp"

namespace aggcast::kernels {

/// The forecast errors' covariance W is diagonal, or shrunk towards its diagonal if `errors` has
/// rows.
struct ReconcileBatch {
  Matrix multipliers;                 ///< A: aggregates x parts.
  const double* variances = nullptr;  ///< By series. With `errors`, their mean squares.
  Matrix errors;                      ///< Dates x series, not centred. No row, or at least two.
};

struct ReconcileResult {
  /// Parts x aggregates, column-major. The parts' forecasts x become x + gain (y - A x), where y
  /// are the aggregates'.
  double* gain = nullptr;
  double* shrinkage = nullptr;  ///< The weight on the diagonal.
  /// Less than the number of aggregates if W leaves some of their gaps no way to be closed.
  std::int32_t* rank = nullptr;
};

}  // namespace aggcast::kernels
