// The smoothing parameters that an ETS form may take, and Newton steps among them.
#pragma once

#include "kernels/cpu/ets_likelihood.hpp"

namespace aggcast::kernels::cpu {

inline constexpr double kLeastSmoothing = 1e-4, kMostAlpha = 0.9999;
inline constexpr double kLeastPhi = 0.8, kMostPhi = 0.98;

struct SmoothingStep {
  Lanes to[kSmoothingParameters];
  Lanes gain;   ///< What the quadratic says that it takes off the loss.
  Lanes reach;  ///< The least radius that would allow it.
};

/// Descends the quadratic, which need not be convex, to a minimum among the allowed parameters.
/// Each moves by at most `radius` times a length that grows with its value.
SmoothingStep smoothing_step(EtsForm form, int cycle, const Lanes* from,
                             const EtsQuadratic& quadratic, Lanes radius);

}  // namespace aggcast::kernels::cpu
