// What the samplers keep of a pack of chains.
#pragma once

#include "kernels/api/gibbs.hpp"
#include "kernels/math/pack_random.hpp"

namespace aggcast::kernels {

/// All that lasts from sweep to sweep, beside the paths.
template <class P>
struct ChainPack {
  PackRandom<P> random;
  int sweeps = 0;
  RealOf<P> periods{}, observed{};
  WideOf<P> variances[3]{}, squares[3]{};
  RealOf<P> log_variances[2]{}, trend_variance{};  ///< The initial states' priors.
  WideOf<P> trend_mean{};
};

/// `Slots` numbers for each period from 0. On a GPU, neighbouring threads' numbers are neighbours.
template <class Number, int Slots>
struct PeriodTable {
  Number* data;
  std::int64_t stride = 1;

  AGGCAST_PACKED Number& operator()(int period, int slot) const {
    return data[(std::int64_t{period} * Slots + slot) * stride];
  }
};

/// A pack's memory. Its loops run to the last period of its longest chain, and what a shorter
/// chain computes past its own end is finite and never used.
template <class P, int RealSlots, int WideSlots>
struct ChainSpace {
  static constexpr int kRealSlots = RealSlots, kWideSlots = WideSlots;

  int longest;
  PeriodTable<RealOf<P>, RealSlots> real;
  PeriodTable<WideOf<P>, WideSlots> wide;
  PeriodTable<WideOf<P>, kGibbsPaths> sums;  ///< Unused if nobody wants the paths.

  AGGCAST_PACKED void add_state(int period, int state, WideOf<P> value) const {
    sums(period, 1 + 2 * state) = sums(period, 1 + 2 * state) + value;
    sums(period, 2 + 2 * state) = sums(period, 2 + 2 * state) + value * value;
  }
};

/// Draws variance `Which` from its inverse gamma, given the sum of `terms` squares.
template <int Which, class P>
AGGCAST_PACKED void draw_variance(const GibbsSettings& settings, RealOf<P> terms,
                                  ChainPack<P>& pack) {
  const auto gamma = pack.random.gamma(static_cast<float>(settings.prior_shape) + 0.5F * terms);
  pack.variances[Which] =
      (settings.prior_scales[Which] + 0.5 * pack.squares[Which]) / P::widen(gamma);
}

/// Where one draw of one chain goes.
struct DrawRecord {
  double* first;
  std::int64_t stride;
  int quantities;

  AGGCAST_PACKED void operator()(int quantity, double value) const {
    if (quantity < quantities) first[quantity * stride] = value;
  }
};

}  // namespace aggcast::kernels
