#include "host/runtime/gibbs_run.hpp"

#include <algorithm>

#include "host/core/numbers.hpp"

namespace aggcast {

kernels::GibbsChain GibbsRun::on_series(std::span<const double> series, kernels::GibbsChain chain) {
  chain.first = std::ssize(values);
  chain.periods = count(series) - 1;
  values.insert(values.end(), series.begin(), series.end());
  return chain;
}

void GibbsRun::run(const Device& device, kernels::Monitor monitor) {
  if (chains.empty()) return;
  path_stride = std::ranges::max(chains, {}, &kernels::GibbsChain::periods).periods;
  traces.resize(chains.size() * quantities * settings.draws);
  paths.resize(wants_paths ? chains.size() * kernels::kGibbsPaths * path_stride : 0);
  device.run(&kernels::Backend::gibbs,
             kernels::GibbsBatch{settings, values.data(), std::ssize(values), chains.data(),
                                 std::ssize(chains), monitor},
             kernels::GibbsResult{traces.data(), quantities, wants_paths ? paths.data() : nullptr,
                                  path_stride});
}

std::int64_t GibbsRun::sweeps() const {
  return std::ssize(chains) * (settings.burn + settings.draws);
}

std::span<const double> GibbsRun::trace(std::size_t chain, int quantity) const {
  return std::span(traces).subspan((chain * quantities + quantity) * settings.draws,
                                   settings.draws);
}

std::span<const double> GibbsRun::path(std::size_t chain, int which) const {
  return std::span(paths).subspan((chain * kernels::kGibbsPaths + which) * path_stride,
                                  chains[chain].periods);
}

}  // namespace aggcast
