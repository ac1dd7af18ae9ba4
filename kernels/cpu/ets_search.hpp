// Local searches for the maximum likelihood of one ETS form, one in each lane.
#pragma once

#include <span>
#include <vector>

#include "kernels/cpu/ets_likelihood.hpp"

namespace aggcast::kernels::cpu {

struct EtsSearch {
  const EtsSeries* series;
  double shift, scale;     ///< The search sees `(values - shift) * scale`.
  EtsPoint<double> point;  ///< The start, which must be allowed, and afterwards the best point.

  double loss = INFINITY;
  int evaluations = 0;
  bool converged = false, exact = false;
};

/// A lane takes the next search as soon as its own ends. No search depends on the others.
void run_searches(int form, const EtsBatch& batch, std::span<EtsSearch> searches,
                  std::vector<EtsPeriod>& scratch);

}  // namespace aggcast::kernels::cpu
