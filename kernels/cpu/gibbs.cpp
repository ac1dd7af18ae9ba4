// A task runs one register of chains from their first sweep to their last.
#include "kernels/cpu/gibbs.hpp"

#include <algorithm>
#include <vector>

#include "kernels/cpu/lane_pack.hpp"
#include "kernels/math/gibbs.hpp"
#include "kernels/math/guarded.hpp"

namespace aggcast::kernels::cpu {
namespace {

constexpr int kPeriodsPerReport = 200'000;  // about twenty milliseconds

template <template <class> class Sampler>
void run_pack(const GibbsBatch& batch, const GibbsResult& result, std::int64_t first) {
  using Run = PackRun<Sampler, LanePack>;
  const std::int64_t end = std::min(first + LanePack::kWidth, batch.chain_count);
  const int longest =
      std::ranges::max_element(batch.chains + first, batch.chains + end, {}, &GibbsChain::periods)
          ->periods;
  const std::size_t rows = longest + 1;
  std::vector<LanePack::Real> real(rows * Run::Space::kRealSlots);
  std::vector<LanePack::Wide> wide(rows * Run::Space::kWideSlots);
  std::vector<LanePack::Wide> sums(result.paths != nullptr ? rows * kGibbsPaths : 0);
  const Run run{batch, result, first, {longest, {real.data()}, {wide.data()}, {sums.data()}}};

  ChainPack<LanePack> pack = run.start();
  const int sweeps = batch.settings.burn + batch.settings.draws;
  for (int from = 0, to = 0; from < sweeps; from = to) {
    to = std::min(from + kPeriodsPerReport / longest + 1, sweeps);
    run.advance(pack, from, to);
    if (!batch.monitor.finished((end - first) * (to - from))) throw Cancelled();
  }
  run.finish();
}

}  // namespace

void gibbs(const Device& device, const GibbsBatch& batch, const GibbsResult& result) {
  const auto run =
      batch.settings.model == GibbsModel::tvp ? run_pack<TvpSampler> : run_pack<UcsvSampler>;
  for_each_task(device, (batch.chain_count + LanePack::kWidth - 1) / LanePack::kWidth,
                [&](std::int64_t pack) { run(batch, result, pack * LanePack::kWidth); });
}

}  // namespace aggcast::kernels::cpu
