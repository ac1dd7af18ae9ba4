// A pack of chains from start to finish, for either sampler and any back end.
#pragma once

#include "kernels/math/gibbs_tvp.hpp"
#include "kernels/math/gibbs_ucsv.hpp"

namespace aggcast::kernels {

/// The chains from `first` that fill a pack. Where the batch ends, spare lanes repeat its last.
template <template <class> class SamplerOf, class P>
struct PackRun {
  using Sampler = SamplerOf<P>;
  using Space = typename Sampler::Space;

  const GibbsBatch& batch;
  const GibbsResult& result;
  std::int64_t first;
  Space space;

  [[nodiscard]] AGGCAST_PACKED int used_lanes() const {
    const std::int64_t left = batch.chain_count - first;
    return left < P::kWidth ? static_cast<int>(left) : P::kWidth;
  }

  AGGCAST_PACKED void load_values(ChainPack<P>& pack) const {
    pack.observed = RealOf<P>{};
    for (int lane = 0; lane < P::kWidth; ++lane) {
      const GibbsChain& chain = chain_in(lane);
      const double* values = batch.values + chain.first;
      for (int t = 1; t <= space.longest; ++t) {
        const bool is_inside = t <= chain.periods;
        Sampler::set_period(space, lane, t, is_inside ? values[t] : NAN,
                            is_inside ? values[t - 1] : NAN, pack);
      }
    }
  }

  [[nodiscard]] AGGCAST_PACKED ChainPack<P> start() const {
    ChainPack<P> pack;
    for (int lane = 0; lane < P::kWidth; ++lane) {
      const GibbsChain& chain = chain_in(lane);
      pack.random.seed(lane, chain.stream);
      P::set(pack.periods, lane, chain.periods);
      for (int i = 0; i < 3; ++i) P::set(pack.variances[i], lane, chain.variances[i]);
      for (int i = 0; i < 2; ++i) P::set(pack.log_variances[i], lane, chain.log_variances[i]);
      P::set(pack.trend_mean, lane, chain.trend_mean);
      P::set(pack.trend_variance, lane, chain.trend_variance);
    }
    for (int t = 0; t <= space.longest; ++t) {
      for (int slot = 0; slot < Space::kRealSlots; ++slot) space.real(t, slot) = RealOf<P>{};
      for (int slot = 0; slot < Space::kWideSlots; ++slot) space.wide(t, slot) = 0.0;
      for (int path = 0; has_paths() && path < kGibbsPaths; ++path) space.sums(t, path) = 0.0;
    }
    load_values(pack);
    Sampler::start_paths(pack, space);
    return pack;
  }

  /// Sweeps [from, to), of which those past the burn-in are recorded.
  AGGCAST_PACKED void advance(ChainPack<P>& pack, int from, int to) const {
    const GibbsSettings& settings = batch.settings;
    const Space local = space;  // which no store can change
    for (int draw = from - settings.burn; draw < to - settings.burn; ++draw) {
      Sampler::sweep(settings, pack, local, draw >= 0 && has_paths());
      for (int lane = 0; draw >= 0 && lane < used_lanes(); ++lane) {
        double* trace = result.traces + (first + lane) * result.quantities * settings.draws;
        Sampler::record(pack, local, lane, batch.chains[first + lane].periods,
                        {trace + draw, settings.draws, result.quantities});
      }
    }
  }

  AGGCAST_PACKED void finish() const {
    for (int lane = 0; has_paths() && lane < used_lanes(); ++lane) {
      const int periods = batch.chains[first + lane].periods;
      for (int path = 0; path < kGibbsPaths; ++path) {
        double* means = result.paths + ((first + lane) * kGibbsPaths + path) * result.path_stride;
        for (int t = 1; t <= result.path_stride; ++t) {
          means[t - 1] =
              t <= periods ? P::get(space.sums(t, path), lane) / batch.settings.draws : 0;
        }
      }
    }
  }

 private:
  [[nodiscard]] AGGCAST_PACKED bool has_paths() const { return result.paths != nullptr; }
  [[nodiscard]] AGGCAST_PACKED const GibbsChain& chain_in(int lane) const {
    return batch.chains[first + (lane < used_lanes() ? lane : used_lanes() - 1)];
  }
};

}  // namespace aggcast::kernels
