// A sweep of the local level with two stochastic volatilities (Stock and Watson, 2007). Levels are
// doubles; variances and their logs are floats.
#pragma once

#include "kernels/math/gibbs_chain.hpp"
#include "kernels/math/gibbs_mixture.hpp"
#include "kernels/math/gibbs_moves.hpp"

namespace aggcast::kernels {

template <class P>
struct UcsvSampler {
  using Real = RealOf<P>;
  using Wide = WideOf<P>;
  using Pack = ChainPack<P>;

  /// The two volatilities. Each has a slot at `kLogVariance` and at `kSquare`.
  enum Path : int { kNoise, kTrendStep };
  /// `kSquare` holds the shocks' squares, and is negative where there is no shock. The last three
  /// serve whichever walk is being drawn.
  enum RealSlot : int { kLogVariance = 0, kSquare = 2, kMean = 4, kPull, kScatter, kRealSlots };
  enum WideSlot : int { kValue, kFiltered, kTrend, kWideSlots };
  using Space = ChainSpace<P, kRealSlots, kWideSlots>;

  static constexpr float kOffset = 1e-10F;  ///< Keeps the log of a squared shock finite.

  /// The forward pass of a random walk's draw (Carter and Kohn, 1994). It leaves each state as its
  /// filtered mean plus a `kScatter`, to be drawn towards the next state by 1 - `kPull`.
  struct Filter {
    PackRandom<P> random;
    Real variance, periods, spare{};

    /// Moves on from period t by a step of this variance.
    AGGCAST_PACKED void leave(const Space& space, int t, Real step) {
      const Real ahead = variance + step;
      const Real pull = static_cast<float>(t) < periods ? step / ahead : splat<P>(1);
      space.real(t, kPull) = pull;
      space.real(t, kScatter) = P::root(pull * variance) * random.normal(t, spare);
      variance = ahead;
    }
    /// Returns the gain of an observation with this noise variance.
    AGGCAST_PACKED Real observe(typename P::Mask is_there, Real noise) {
      const Real gain = variance / (variance + noise);
      variance = is_there ? gain * noise : variance;
      return is_there ? gain : Real{};
    }
  };

  static AGGCAST_PACKED void set_period(const Space& space, int lane, int t, double value,
                                        double /*lag*/, Pack& /*pack*/) {
    const bool is_there = value == value;
    P::set(space.wide(t, kValue), lane, is_there ? value : 0.0);
    P::set(space.real(t, square(kNoise)), lane, is_there ? 1.0F : -1.0F);
  }

  static AGGCAST_PACKED void start_paths(const Pack& pack, const Space& space) {
    for (int t = 0; t <= space.longest; ++t) {
      space.real(t, log_variance(kNoise)) = pack.log_variances[kNoise];
      space.real(t, log_variance(kTrendStep)) = pack.log_variances[kTrendStep];
    }
  }

  static AGGCAST_PACKED void draw_trend(Pack& pack, const Space& space) {
    const Real periods = pack.periods;
    const int longest = space.longest;
    // Apart from the filter, whose steps wait for each other, many of these are under way at once.
    for (int t = 1; t <= longest; ++t) {
      space.real(t - 1, kPull) = exponential<P>(space.real(t, log_variance(kTrendStep)));
      space.real(t, kMean) = exponential<P>(space.real(t, log_variance(kNoise)));
    }
    Filter filter{pack.random.fork(), pack.trend_variance, periods};
    Wide mean = pack.trend_mean;
    space.wide(0, kFiltered) = mean;
    for (int t = 1; t <= longest; ++t) {
      filter.leave(space, t - 1, space.real(t - 1, kPull));
      const Real gain = filter.observe(space.real(t, square(kNoise)) > 0.0F, space.real(t, kMean));
      mean = mean + P::widen(gain) * (space.wide(t, kValue) - mean);
      space.wide(t, kFiltered) = mean;
    }
    filter.leave(space, longest, splat<P>(1));

    Wide trend = mean + P::widen(space.real(longest, kScatter));
    for (int t = longest; t > 0; --t) {
      const auto is_inside = static_cast<float>(t) <= periods;
      const Wide filtered = space.wide(t - 1, kFiltered);
      const Wide scatter = P::widen(space.real(t - 1, kScatter));
      const Wide back = P::widen(space.real(t - 1, kPull)) * (filtered - trend) + scatter;
      const Real noise = P::narrow(space.wide(t, kValue) - trend), step = P::narrow(back);
      Real& noise_square = space.real(t, square(kNoise));
      noise_square = noise_square > 0.0F ? noise * noise + kOffset : noise_square;
      space.real(t, square(kTrendStep)) = is_inside ? step * step + kOffset : splat<P>(-1);
      space.wide(t, kTrend) = trend;
      trend = P::choose(is_inside, trend + back, filtered + scatter);
    }
    space.wide(0, kTrend) = trend;
  }

  /// Turns each squared shock into a normal observation of its log variance: the value goes to
  /// `kMean` and its variance to `kPull`.
  template <Path Which>
  static AGGCAST_PACKED void draw_components(Pack& pack, const Space& space) {
    PackRandom<P> random = pack.random.fork();
    const int longest = space.longest;
    for (int t = 1; t <= longest; ++t) {
      space.real(t, kMean) =
          logarithm<P>(P::larger(space.real(t, square(Which)), splat<P>(kOffset)));
    }
    for (int t = 1; t <= longest; ++t) {
      const Real logged = space.real(t, kMean);
      const MixtureDraw<P> draw =
          draw_component<P>(logged - space.real(t, log_variance(Which)), random.uniform());
      space.real(t, kMean) = logged - draw.mean;
      space.real(t, kPull) = draw.variance;
    }
  }

  /// The whole path at once, given `draw_components` (Kim, Shephard and Chib, 1998).
  template <Path Which>
  static AGGCAST_PACKED void draw_path(float initial_variance, Pack& pack, const Space& space) {
    const Real periods = pack.periods, step = P::narrow(pack.variances[Which]);
    const int longest = space.longest;
    Filter filter{pack.random.fork(), splat<P>(initial_variance), periods};
    Real mean = pack.log_variances[Which];
    space.real(0, kMean) = mean;
    for (int t = 1; t <= longest; ++t) {
      filter.leave(space, t - 1, step);
      const Real gain = filter.observe(space.real(t, square(Which)) > 0.0F, space.real(t, kPull));
      mean += gain * (space.real(t, kMean) - mean);
      space.real(t, kMean) = mean;
    }
    filter.leave(space, longest, step);

    Real state = mean + space.real(longest, kScatter), squares{};
    for (int t = longest; t > 0; --t) {
      space.real(t, log_variance(Which)) = state;
      const auto is_inside = static_cast<float>(t) <= periods;
      const Real filtered = space.real(t - 1, kMean), scatter = space.real(t - 1, kScatter);
      const Real back = space.real(t - 1, kPull) * (filtered - state) + scatter;
      squares += is_inside ? back * back : Real{};
      state = is_inside ? state + back : filtered + scatter;
    }
    space.real(0, log_variance(Which)) = state;
    pack.squares[Which] = P::widen(squares);
  }

  /// One period at a time, by Metropolis steps (Jacquier, Polson and Rossi, 1994).
  template <Path Which>
  static AGGCAST_PACKED void draw_sites(float initial_variance, Pack& pack, const Space& space) {
    const Real periods = pack.periods, step = P::narrow(pack.variances[Which]);
    const Real at_end = P::root(step), inside = P::root(0.5F * step);
    const int longest = space.longest;
    PackRandom<P> random = pack.random.fork();
    Real spare{}, squares{};

    const Real prior = pack.log_variances[Which];
    const Real share = initial_variance / (initial_variance + step);
    Real before = prior + share * (space.real(1, log_variance(Which)) - prior) +
                  P::root(share * step) * random.normal(0, spare);
    space.real(0, log_variance(Which)) = before;
    for (int t = 1; t <= longest; ++t) {
      const Real now = space.real(t, log_variance(Which)), shock = space.real(t, square(Which));
      const Real after = space.real(t < longest ? t + 1 : t, log_variance(Which));
      const Real z = random.normal(t, spare);
      const Real offer = static_cast<float>(t) < periods ? 0.5F * (before + after) + inside * z
                                                         : before + at_end * z;
      const Real loss = (offer - now) + shock * (exponential<P>(-offer) - exponential<P>(-now));
      const Real allowed = -2.0F * logarithm<P>(random.uniform());
      const Real state = (shock > 0.0F ? loss : Real{}) <= allowed ? offer : now;
      squares += static_cast<float>(t) <= periods ? (state - before) * (state - before) : Real{};
      space.real(t, log_variance(Which)) = before = state;
    }
    pack.squares[Which] = P::widen(squares);
  }

  template <Path Which>
  static AGGCAST_PACKED void draw_volatility(const GibbsSettings& settings, Pack& pack,
                                             const Space& space) {
    const bool is_held = settings.held > (Which == kTrendStep ? 0 : 1);
    const float initial_variance = is_held ? 0 : static_cast<float>(settings.initial_variance);
    if (settings.single_site) return draw_sites<Which>(initial_variance, pack, space);
    draw_components<Which>(pack, space);
    draw_path<Which>(initial_variance, pack, space);
  }

  static AGGCAST_PACKED void sweep(const GibbsSettings& settings, Pack& pack, const Space& space,
                                   bool adds_paths) {
    using Moves = PathMoves<P, UcsvSampler>;
    if (!settings.single_site && ++pack.sweeps % Moves::kSweepsBetween == 0) {
      Moves::run(settings, pack, space);
    }
    draw_trend(pack, space);
    draw_volatility<kNoise>(settings, pack, space);
    draw_volatility<kTrendStep>(settings, pack, space);
    draw_variance<kNoise>(settings, pack.periods, pack);
    if (settings.held < 3) draw_variance<kTrendStep>(settings, pack.periods, pack);
    for (int t = 1; adds_paths && t <= space.longest; ++t) {
      space.sums(t, 0) = space.sums(t, 0) + space.wide(t - 1, kFiltered);
      space.add_state(t, 0, space.wide(t, kTrend));
      space.add_state(t, 1, P::widen(space.real(t, log_variance(kNoise))));
      space.add_state(t, 2, P::widen(space.real(t, log_variance(kTrendStep))));
    }
  }

  static AGGCAST_PACKED void record(const Pack& pack, const Space& space, int lane, int last,
                                    DrawRecord put) {
    put(ucsv::trend, P::get(space.wide(last, kTrend), lane));
    put(ucsv::expected_trend, P::get(space.wide(last, kFiltered), lane));
    record_path<kNoise>(pack, space, lane, last, put);
    record_path<kTrendStep>(pack, space, lane, last, put);
  }

  static AGGCAST_HOST_DEVICE constexpr int log_variance(int path) { return kLogVariance + path; }
  static AGGCAST_HOST_DEVICE constexpr int square(int path) { return kSquare + path; }

 private:
  template <int Which>
  static AGGCAST_PACKED void record_path(const Pack& pack, const Space& space, int lane, int last,
                                         DrawRecord put) {
    put(ucsv::noise_log_variance + Which, P::get(space.real(last, log_variance(Which)), lane));
    put(ucsv::noise_step_variance + Which, P::get(pack.variances[Which], lane));
    put(ucsv::noise_step_squares + Which, P::get(pack.squares[Which], lane));
    put(ucsv::initial_noise_log_variance + Which, P::get(space.real(0, log_variance(Which)), lane));
    put(ucsv::first_noise_log_variance + Which, P::get(space.real(1, log_variance(Which)), lane));
  }
};

}  // namespace aggcast::kernels
