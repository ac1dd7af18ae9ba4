// A thread for each chain. Every pointer is to the device.
#pragma once

#include "kernels/math/gibbs_chain.hpp"

namespace aggcast::kernels::cuda {

struct GibbsChains {
  GibbsBatch batch;
  GibbsResult result;
  ChainPack<ScalarPack>* packs;  ///< They carry the chains from launch to launch.
  /// By period and slot, and then by chain.
  float* real;
  double *wide, *sums;
};

void start_gibbs(const GibbsChains& chains);
/// Sweeps [from, to).
void advance_gibbs(const GibbsChains& chains, int from, int to);
void finish_gibbs(const GibbsChains& chains);

}  // namespace aggcast::kernels::cuda
