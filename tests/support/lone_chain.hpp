#pragma once

#include <vector>

#include "host/runtime/gibbs_run.hpp"
#include "kernels/math/gibbs.hpp"

namespace aggcast::test {

/// One chain of a run, started on plain scalars, with its state open to a test.
template <template <class> class SamplerOf>
struct LoneChain {
  using Run = kernels::PackRun<SamplerOf, kernels::ScalarPack>;
  using Sampler = typename Run::Sampler;

  explicit LoneChain(const GibbsRun& whole, std::size_t index = 0)
      : chain(whole.chains[index]),
        values(whole.values),
        traces(static_cast<std::size_t>(whole.quantities) * whole.settings.draws),
        paths(static_cast<std::size_t>(kernels::kGibbsPaths) * whole.path_stride),
        batch{whole.settings, values.data(), std::ssize(values), &chain, 1},
        result{traces.data(), whole.quantities, paths.data(), whole.path_stride} {}
  LoneChain(const LoneChain&) = delete;

  kernels::GibbsChain chain;
  std::vector<double> values, traces, paths;
  kernels::GibbsBatch batch;
  kernels::GibbsResult result;

  std::size_t rows = chain.periods + 1;
  std::vector<float> real = std::vector<float>(rows * Run::Space::kRealSlots);
  std::vector<double> wide = std::vector<double>(rows * Run::Space::kWideSlots);
  std::vector<double> sums = std::vector<double>(rows * kernels::kGibbsPaths);
  Run run{batch, result, 0, {chain.periods, {real.data()}, {wide.data()}, {sums.data()}}};
  kernels::ChainPack<kernels::ScalarPack> pack = run.start();
};

}  // namespace aggcast::test
