// One slice of a chain. A back end calls this until the chain is done, and between the calls it
// reports progress and learns whether to stop. How a chain is sliced changes nothing.
#pragma once

#include "kernels/math/search_genetic.hpp"
#include "kernels/math/search_walk.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels {

/// Does about `work` multiply-adds. With `stop`, it ends the chain instead. `Genetic` must match
/// the method, and gives each of the two its own CUDA kernel.
template <bool Genetic, class Team, class Gram>
AGGCAST_HOST_DEVICE void advance_chain(Chain<Team, Gram>& chain, std::int64_t work, bool stop) {
  ChainState& state = chain.state;
  if (!state.started) chain.start();
  if (state.done) return;
  if constexpr (Genetic) {
    if (!stop && Breeding<Team, Gram>(chain).advance(work)) return;
  } else {
    Walk<Team, Gram> walk(chain, chain.basis);
    if (!stop && walk.advance(work)) return;
    walk.tally(state.step);
  }
  state.counts.cut_short = stop;
  if (stop ? chain.plan.leads : chain.settings.polish) chain.polish_best();
  state.done = true;
}

/// How many of its `kTicksPerChain` a chain has earned.
AGGCAST_HOST_DEVICE inline int ticks_of(const ChainState& state, const SearchChain& plan) {
  if (state.done) return kTicksPerChain;
  return static_cast<int>((kTicksPerChain - 1.0) * state.step / (plan.steps + 1.0));
}

/// Zellner's prior shrinks each subset's least-squares coefficients by this.
AGGCAST_HOST_DEVICE inline double posterior_shrinkage(int rows) { return rows / (rows + 1.0); }

/// An exact fit's RSS, as a share of what the kept terms leave; 1 if they leave nothing.
AGGCAST_HOST_DEVICE inline double exact_fit_share(double left, double tss, bool constant) {
  return constant || is_exact_fit(left, tss) ? 1 : kExactFitShare * tss / left;
}

}  // namespace aggcast::kernels
