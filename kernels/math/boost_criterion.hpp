// When boosting stops.
#pragma once

#include <cmath>

#include "kernels/api/boost.hpp"
#include "kernels/math/portable.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels {

/// The corrected AIC (Bühlmann, 2006) or the BIC (Bai and Ng, 2009) after a step. The RSS is
/// floored at the exact-fit level, where only cancellation error is left of it.
AGGCAST_HOST_DEVICE inline double boost_criterion(BoostStop stop, double rss, double tss, double df,
                                                  double rows) {
  const double floor = kExactFitShare * tss;
  const double fit = log((rss > floor ? rss : floor) / rows);
  if (stop == BoostStop::bic) return fit + log(rows) * df / rows;
  return df + 2 < rows ? fit + (rows + df) / (rows - df - 2) : HUGE_VAL;
}

/// The most that one step can add to the criterion's penalty, on a path of `steps` steps.
///
/// A step adds `rate * trace(H (I - B))` to the trace, where H projects on the chosen learner and
/// I - B is a product of contractions, so it adds at most `rate * learner_size`. The penalty is
/// convex. If every step after the first lowers the RSS by a larger share than this, the criterion
/// falls all the way and the trace need not be computed.
AGGCAST_HOST_DEVICE inline double boost_penalty_bound(BoostStop stop, double rate, int learner_size,
                                                      int steps, double rows) {
  const double step = rate * learner_size * (1 + 1e-6);  // the margin covers rounding
  if (stop == BoostStop::bic) return step * log(rows) / rows;
  const double room = rows - 2 - step * steps;
  return room > 0 ? step * (2 * rows - 2) / (room * room) : HUGE_VAL;
}

}  // namespace aggcast::kernels
