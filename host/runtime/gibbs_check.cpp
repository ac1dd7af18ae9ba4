#include "host/runtime/gibbs_check.hpp"

#include "host/core/numbers.hpp"
#include "host/runtime/gibbs_run.hpp"
#include "kernels/math/random.hpp"

namespace aggcast {
namespace {

// The chains differ in length, and each has a gap.
GibbsRun sampled(const Device& device, kernels::GibbsModel model, bool single_site, int first,
                 int end) {
  GibbsRun run{.settings = {model, 2, 3, 3, {0.5, 0.2, 0.1}, 2, single_site},
               .quantities = model == kernels::GibbsModel::tvp ? int{kernels::tvp::quantities}
                                                               : int{kernels::ucsv::quantities},
               .wants_paths = true};
  for (int chain = first; chain < end; ++chain) {
    kernels::RandomStream random(1, chain);
    std::vector<double> series(9 + 3 * chain);
    for (double& value : series) value = random.normal();
    series[4] = kMissing;
    run.chains.push_back(run.on_series(
        series, {.stream = random.word(), .variances = {0.3, 0.2, 0.1}, .trend_variance = 1}));
  }
  run.run(device);
  return run;
}

}  // namespace

std::vector<double> check_gibbs(const Device& device, int first, int end) {
  using kernels::GibbsModel;
  const std::vector runs = {sampled(device, GibbsModel::tvp, false, first, end),
                            sampled(device, GibbsModel::ucsv, false, first, end),
                            sampled(device, GibbsModel::ucsv, true, first, end)};
  std::vector<double> out;
  const auto append = [&](std::span<const double> values) {
    out.insert(out.end(), values.begin(), values.end());
  };
  for (int chain = 0; chain < end - first; ++chain) {
    for (const GibbsRun& run : runs) {
      for (int quantity = 0; quantity < run.quantities; ++quantity) {
        append(run.trace(chain, quantity));
      }
      for (int path = 0; path < kernels::kGibbsPaths; ++path) append(run.path(chain, path));
    }
  }
  return out;
}

}  // namespace aggcast
