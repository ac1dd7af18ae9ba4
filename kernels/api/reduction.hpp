// Partial least squares and ridge regression, on the CPU only. See docs/reduction.md.
//
// A design's kept terms are fitted by least squares and projected out of the others, which are then
// standardised over the fit's rows. One that has no variance left gets coefficient 0. A fit has at
// least `kept + 3` rows, and may have far more terms.
#pragma once

#include <cstdint>

#include "kernels/api/factors.hpp"
#include "kernels/api/regression.hpp"

namespace aggcast::kernels {

struct PlsBatch {
  RegressionBatch regressions;
  FactorRule factors;  ///< By the variance of the standardised terms.
};

struct PlsFit {
  std::int32_t predictors = 0;  ///< The terms that were standardised.
  std::int32_t factors = 0;     ///< Fewer than were asked for, if the next would add nothing.
  double variance_share = 0;    ///< Of those terms, that the factors explain.
  bool is_cut_short = false;    ///< The rule might have taken more than its limit.
};

inline constexpr double kChooseByGcv = 0;

struct RidgeBatch {
  RegressionBatch regressions;
  /// Times the number of predictors, for predictors of variance 1 (over n - 1).
  double penalty = kChooseByGcv;
};

struct RidgeFit {
  std::int32_t predictors = 0;
  double penalty = 0;
  double degrees_of_freedom = 0;  ///< The hat matrix's trace, with the intercept and kept terms.
  double gcv = 0;                 ///< n RSS / (n - degrees of freedom)^2
};

}  // namespace aggcast::kernels
