// Metropolis moves of whole volatility paths, with the trend integrated out. Given the trend, its
// steps pin down their own variance and the noise's, so plain sweeps can take thousands of draws to
// move variance from one to the other. These moves do it directly.
#pragma once

#include "kernels/math/gibbs_chain.hpp"

namespace aggcast::kernels {

/// The trend must be drawn afresh after `run`.
template <class P, class Sampler>
struct PathMoves {
  using Real = RealOf<P>;
  using Wide = WideOf<P>;
  using Space = typename Sampler::Space;

  static constexpr int kSweepsBetween = 4;
  static constexpr float kShift = 3, kLogStretch = 1.5;  ///< The offers' standard deviations.

  /// Takes a stored log variance x to `pivot + shift + stretch * (x - pivot)`, and the variance of
  /// its steps to `stretch^2` times itself. The steps' density then cancels the Jacobian.
  struct Move {
    Real pivot, shift, log_stretch, stretch;

    AGGCAST_PACKED Real operator()(Real x) const { return (pivot + shift) + stretch * (x - pivot); }
    [[nodiscard]] AGGCAST_PACKED Move further(Real by_shift, Real by_log_stretch) const {
      const Real sum = log_stretch + by_log_stretch;
      return {pivot, shift + by_shift, sum, exponential<P>(sum)};
    }
    AGGCAST_PACKED void take(typename P::Mask accepted, const Move& offer) {
      shift = accepted ? offer.shift : shift;
      log_stretch = accepted ? offer.log_stretch : log_stretch;
      stretch = accepted ? offer.stretch : stretch;
    }
  };

  static AGGCAST_PACKED void run(const GibbsSettings& settings, ChainPack<P>& pack,
                                 const Space& space) {
    const bool holds_noise = settings.held > 1, holds_trend = settings.held > 0;
    Move noise = unmoved<0>(holds_noise, pack, space), trend = unmoved<1>(holds_trend, pack, space);
    Real deviance = splat<P>(HUGE_VALF);  // so that the first offer, which moves nothing, is taken
    // After that: each path's shift, opposite shifts, and each path's stretch.
    for (int kind = -1; kind < 5; ++kind) {
      // A product of normals has both the small steps that a well-measured path needs, and leaps.
      const auto pair = pack.random.normals();
      const Real size = pair.first * pair.second;
      const auto step = [&](bool is_due, float scale) { return is_due ? scale * size : Real{}; };
      const Move noise_offer = noise.further(step(!holds_noise && (kind == 0 || kind == 2), kShift),
                                             step(kind == 3, kLogStretch));
      const Move trend_offer =
          trend.further(step(!holds_trend && (kind == 1 || kind == 2), -kShift),
                        step(settings.held < 3 && kind == 4, kLogStretch));
      const Real offered = data_deviance(noise_offer, trend_offer, pack, space) +
                           prior_deviance<0>(noise_offer, settings, pack, space) +
                           prior_deviance<1>(trend_offer, settings, pack, space);
      const auto accepted = offered + 2.0F * logarithm<P>(pack.random.uniform()) < deviance;
      noise.take(accepted, noise_offer);
      trend.take(accepted, trend_offer);
      deviance = accepted ? offered : deviance;
    }
    apply<0>(noise, pack, space);
    apply<1>(trend, pack, space);
  }

 private:
  /// A path stretches about its mean, or about its start if that is held.
  template <int Which>
  static AGGCAST_PACKED Move unmoved(bool is_held, const ChainPack<P>& pack, const Space& space) {
    Real sum = space.real(0, Sampler::log_variance(Which));
    for (int t = 1; !is_held && t <= space.longest; ++t) {
      const Real state = space.real(t, Sampler::log_variance(Which));
      sum += static_cast<float>(t) <= pack.periods ? state : Real{};
    }
    return {is_held ? sum : sum / (pack.periods + 1.0F), Real{}, Real{}, splat<P>(1)};
  }

  /// These two are -2 log densities, up to constants. This is the Kalman filter's.
  static AGGCAST_PACKED Real data_deviance(const Move& noise, const Move& trend,
                                           const ChainPack<P>& pack, const Space& space) {
    const int longest = space.longest;
    for (int t = 1; t <= longest; ++t) {
      space.real(t, Sampler::kMean) =
          exponential<P>(noise(space.real(t, Sampler::log_variance(0))));
      space.real(t, Sampler::kPull) =
          exponential<P>(trend(space.real(t, Sampler::log_variance(1))));
    }
    Wide mean = pack.trend_mean;
    Real variance = pack.trend_variance, sum{};
    for (int t = 1; t <= longest; ++t) {
      const auto is_there = space.real(t, Sampler::square(0)) > 0.0F;
      const Real own = space.real(t, Sampler::kMean) + Sampler::kOffset;
      const Real ahead = variance + space.real(t, Sampler::kPull), spread = ahead + own;
      const Real inverse = 1.0F / spread, gain = is_there ? ahead * inverse : Real{};
      const Wide error = space.wide(t, Sampler::kValue) - mean;
      const Real size = P::narrow(error);
      sum += is_there ? logarithm<P>(spread) + size * size * inverse : Real{};
      mean = mean + P::widen(gain) * error;
      variance = is_there ? gain * own : ahead;
    }
    return sum;
  }

  /// Of the initial state, and of the log of the steps' variance.
  template <int Which>
  static AGGCAST_PACKED Real prior_deviance(const Move& move, const GibbsSettings& settings,
                                            const ChainPack<P>& pack, const Space& space) {
    const Real gap = move(space.real(0, Sampler::log_variance(Which))) - pack.log_variances[Which];
    const Real variance = P::narrow(pack.variances[Which]) * move.stretch * move.stretch;
    return gap * gap / static_cast<float>(settings.initial_variance) +
           static_cast<float>(4 * settings.prior_shape) * move.log_stretch +
           static_cast<float>(2 * settings.prior_scales[Which]) / variance;
  }

  template <int Which>
  static AGGCAST_PACKED void apply(const Move& move, ChainPack<P>& pack, const Space& space) {
    for (int t = 0; t <= space.longest; ++t) {
      Real& state = space.real(t, Sampler::log_variance(Which));
      state = move(state);
    }
    pack.variances[Which] = pack.variances[Which] * P::widen(move.stretch * move.stretch);
  }
};

}  // namespace aggcast::kernels
