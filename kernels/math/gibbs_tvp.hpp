// A sweep of the autoregression whose intercept and slope are random walks. The coefficients'
// precision is block tridiagonal, and is eliminated block by block (Chan and Jeliazkov, 2009).
#pragma once

#include "kernels/math/gibbs_chain.hpp"

namespace aggcast::kernels {

template <class P>
struct TvpSampler {
  using Real = RealOf<P>;
  using Wide = WideOf<P>;
  using Pack = ChainPack<P>;

  /// The first three are 0 in a period that lacks its value or its lag. Given the next period's
  /// coefficients, these have the covariance in the last three slots.
  enum WideSlot : int {
    kOne,
    kLag,
    kValue,
    kIntercept,
    kSlope,
    kInterceptVariance,
    kCovariance,
    kSlopeVariance,
    kWideSlots
  };
  /// The first row of that covariance's inverse.
  enum RealSlot : int { kOwnPrecision, kCoupling, kRealSlots };
  using Space = ChainSpace<P, kRealSlots, kWideSlots>;

  static AGGCAST_PACKED void set_period(const Space& space, int lane, int t, double value,
                                        double lag, Pack& pack) {
    const bool is_there = value == value && lag == lag;
    P::set(space.wide(t, kOne), lane, is_there ? 1.0 : 0.0);
    P::set(space.wide(t, kLag), lane, is_there ? lag : 0.0);
    P::set(space.wide(t, kValue), lane, is_there ? value : 0.0);
    if (is_there) P::set(pack.observed, lane, P::get(pack.observed, lane) + 1);
  }

  static AGGCAST_PACKED void start_paths(const Pack& /*pack*/, const Space& /*space*/) {}

  /// The precision l and the information e of each period's coefficients, given the data so far.
  static AGGCAST_PACKED void eliminate(const GibbsSettings& settings, const Pack& pack,
                                       const Space& space, bool adds_paths) {
    const Real periods = pack.periods;
    const int longest = space.longest;
    const Wide noise = 1.0 / pack.variances[0];
    const Wide tie0 = 1.0 / pack.variances[1], tie1 = 1.0 / pack.variances[2];
    Wide l00 = 1 / settings.initial_variance, l01 = 0.0, l11 = l00, e0 = 0.0, e1 = 0.0;
    for (int t = 1; t <= longest; ++t) {
      const Wide lag = space.wide(t, kLag), value = space.wide(t, kValue), weighted = noise * lag;
      if (adds_paths) {
        const Wide scaled = (l11 * e0 - l01 * e1) + lag * (l00 * e1 - l01 * e0);
        space.sums(t, 0) = space.sums(t, 0) + scaled / (l00 * l11 - l01 * l01);
      }
      const auto has_next = static_cast<float>(t) < periods;
      const Wide q0 = P::choose(has_next, tie0, 0.0), q1 = P::choose(has_next, tie1, 0.0);
      const Wide d00 = l00 + (noise * space.wide(t, kOne) + q0), d01 = l01 + weighted;
      const Wide d11 = l11 + (weighted * lag + q1);
      const Wide inverse = 1.0 / (d00 * d11 - d01 * d01);
      const Wide c00 = d11 * inverse, c01 = d01 * (0.0 - inverse), c11 = d00 * inverse;
      e0 = e0 + noise * value;
      e1 = e1 + weighted * value;
      const Wide intercept = c00 * e0 + c01 * e1, slope = c01 * e0 + c11 * e1;
      space.wide(t, kIntercept) = intercept;
      space.wide(t, kSlope) = slope;
      space.wide(t, kInterceptVariance) = c00;
      space.wide(t, kCovariance) = c01;
      space.wide(t, kSlopeVariance) = c11;
      space.real(t, kCoupling) = P::narrow(d01);
      space.real(t, kOwnPrecision) = P::narrow(d00);
      l00 = tie0 - q0 * q0 * c00;
      l01 = (0.0 - q0 * q1) * c01;
      l11 = tie1 - q1 * q1 * c11;
      e0 = q0 * intercept;
      e1 = q1 * slope;
    }
  }

  /// Adds to each period's coefficients their scatter, given the next period's.
  static AGGCAST_PACKED void scatter(Pack& pack, const Space& space) {
    PackRandom<P> random = pack.random.fork();
    const int longest = space.longest;
    for (int t = 1; t <= longest; ++t) {
      const auto [z0, z1] = random.normals();
      const Real own = 1.0F / space.real(t, kOwnPrecision);
      const Real slope = P::root(P::narrow(space.wide(t, kSlopeVariance))) * z1;
      const Real intercept = P::root(own) * z0 - space.real(t, kCoupling) * own * slope;
      space.wide(t, kIntercept) = space.wide(t, kIntercept) + P::widen(intercept);
      space.wide(t, kSlope) = space.wide(t, kSlope) + P::widen(slope);
    }
  }

  static AGGCAST_PACKED void substitute(Pack& pack, const Space& space) {
    const Real periods = pack.periods;
    const Wide tie0 = 1.0 / pack.variances[1], tie1 = 1.0 / pack.variances[2];
    Wide next0 = 0.0, next1 = 0.0, errors = 0.0, steps0 = 0.0, steps1 = 0.0;
    for (int t = space.longest; t > 0; --t) {
      const auto has_next = static_cast<float>(t) < periods;
      const Wide e0 = P::choose(has_next, tie0 * next0, 0.0);
      const Wide e1 = P::choose(has_next, tie1 * next1, 0.0);
      const Wide c01 = space.wide(t, kCovariance);
      const Wide b0 = space.wide(t, kIntercept) + space.wide(t, kInterceptVariance) * e0 + c01 * e1;
      const Wide b1 = space.wide(t, kSlope) + space.wide(t, kSlopeVariance) * e1 + c01 * e0;
      const Wide error =
          space.wide(t, kValue) - space.wide(t, kOne) * b0 - space.wide(t, kLag) * b1;
      errors = errors + error * error;
      steps0 = steps0 + P::choose(has_next, (next0 - b0) * (next0 - b0), 0.0);
      steps1 = steps1 + P::choose(has_next, (next1 - b1) * (next1 - b1), 0.0);
      space.wide(t, kIntercept) = next0 = b0;
      space.wide(t, kSlope) = next1 = b1;
    }
    pack.squares[0] = errors;
    pack.squares[1] = steps0;
    pack.squares[2] = steps1;
  }

  static AGGCAST_PACKED void sweep(const GibbsSettings& settings, Pack& pack, const Space& space,
                                   bool adds_paths) {
    eliminate(settings, pack, space, adds_paths);
    scatter(pack, space);
    substitute(pack, space);
    draw_variance<0>(settings, pack.observed, pack);
    draw_variance<1>(settings, pack.periods - 1.0F, pack);
    draw_variance<2>(settings, pack.periods - 1.0F, pack);
    for (int t = 1; adds_paths && t <= space.longest; ++t) {
      space.add_state(t, 0, space.wide(t, kIntercept));
      space.add_state(t, 1, space.wide(t, kSlope));
    }
  }

  static AGGCAST_PACKED void record(const Pack& pack, const Space& space, int lane, int last,
                                    DrawRecord put) {
    put(tvp::intercept, P::get(space.wide(last, kIntercept), lane));
    put(tvp::slope, P::get(space.wide(last, kSlope), lane));
    for (int i = 0; i < 3; ++i) {
      put(tvp::noise_variance + i, P::get(pack.variances[i], lane));
      put(tvp::noise_squares + i, P::get(pack.squares[i], lane));
    }
  }
};

}  // namespace aggcast::kernels
