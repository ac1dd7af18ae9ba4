#include "kernels/cuda/gibbs_kernels.hpp"

#include "kernels/cuda/launch.cuh"
#include "kernels/math/gibbs.hpp"

namespace aggcast::kernels::cuda {
namespace {

template <template <class> class Sampler>
__device__ inline PackRun<Sampler, ScalarPack> run_of(const GibbsChains& chains, std::int64_t i) {
  const std::int64_t count = chains.batch.chain_count;
  double* sums = chains.sums != nullptr ? chains.sums + i : nullptr;
  return {chains.batch,
          chains.result,
          i,
          {chains.batch.chains[i].periods,
           {chains.real + i, count},
           {chains.wide + i, count},
           {sums, count}}};
}

template <template <class> class Sampler>
__global__ void __launch_bounds__(kMaxThreads) start_kernel(GibbsChains chains) {
  const std::int64_t i = task_index();
  if (i < chains.batch.chain_count) chains.packs[i] = run_of<Sampler>(chains, i).start();
}

template <template <class> class Sampler>
__global__ void __launch_bounds__(kMaxThreads)
    advance_kernel(GibbsChains chains, int from, int to) {
  const std::int64_t i = task_index();
  if (i >= chains.batch.chain_count) return;
  ChainPack<ScalarPack> pack = chains.packs[i];
  run_of<Sampler>(chains, i).advance(pack, from, to);
  chains.packs[i] = pack;
}

template <template <class> class Sampler>
__global__ void __launch_bounds__(kMaxThreads) finish_kernel(GibbsChains chains) {
  const std::int64_t i = task_index();
  if (i < chains.batch.chain_count) run_of<Sampler>(chains, i).finish();
}

bool is_tvp(const GibbsChains& chains) { return chains.batch.settings.model == GibbsModel::tvp; }

}  // namespace

void start_gibbs(const GibbsChains& chains) {
  launch(is_tvp(chains) ? start_kernel<TvpSampler> : start_kernel<UcsvSampler>,
         thread_per_task(chains.batch.chain_count), chains);
}

void advance_gibbs(const GibbsChains& chains, int from, int to) {
  launch(is_tvp(chains) ? advance_kernel<TvpSampler> : advance_kernel<UcsvSampler>,
         thread_per_task(chains.batch.chain_count), chains, from, to);
}

void finish_gibbs(const GibbsChains& chains) {
  launch(is_tvp(chains) ? finish_kernel<TvpSampler> : finish_kernel<UcsvSampler>,
         thread_per_task(chains.batch.chain_count), chains);
}

}  // namespace aggcast::kernels::cuda
