// Searches for the maximum likelihood of one ETS form, for a series in each lane.
#pragma once

#include <span>
#include <vector>

#include "kernels/cpu/ets_likelihood.hpp"

namespace aggcast::kernels::cpu {

struct EtsSearch {
  const EtsSeries* series;
  double shift, scale;             ///< The search sees `(values - shift) * scale`.
  double guess[kMostStates] = {};  ///< Initial states to start from.

  /// The best end of the descents that converged. The loss is infinite if none did.
  EtsPoint<double> point;
  double loss = INFINITY;
  bool exact = false;
  int evaluations = 0;
};

/// A lane takes the next search as soon as its own ends. No search depends on the others.
void run_searches(int form, const EtsBatch& batch, std::span<EtsSearch> searches,
                  std::vector<EtsPeriod>& scratch);

}  // namespace aggcast::kernels::cpu
