#include "host/comparison/multi_horizon.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/comparison/distributions.hpp"
#include "host/comparison/path_gaps.hpp"
#include "kernels/math/resamples.hpp"

namespace aggcast::comparison {

std::optional<Verdict> lack_of_paths(const BootstrapOptions& options, int rows, int horizon) {
  const int block = options.block.value_or(kUsualPathBlock);
  const int needed = std::max(3 * block, 2 * horizon);
  if (rows >= needed) return std::nullopt;
  return too_few_rows(rows, needed,
                      needed == 2 * horizon ? fmt::format("horizons up to {}", horizon)
                                            : fmt::format("blocks of {}", block));
}

Need need_of_path_ability(const TestSize& size) {
  TestSize pair = size;
  pair.models = 2;
  return need_of_path_resamples(pair, pair.resamples(kUsualResamples));
}

std::array<PathVerdicts, 2> path_ability(const Resampler& resampler,
                                         std::span<const Columns> losses, PathStatistic statistic,
                                         Task& task) {
  const PathLosses paths(resampler, losses, statistic, kUsualResamples);
  const PathGaps gaps = paths.gaps(std::array{ModelPair(1, 0)});
  std::vector<double> thresholds(gaps.statistics.size());
  std::ranges::transform(gaps.statistics, thresholds.begin(), kernels::threshold_of);
  std::vector<std::int32_t> exceedances(thresholds.size());
  paths.resample(gaps, {.thresholds = thresholds.data(), .monitor = task.monitor(1)},
                 {.exceedances = exceedances.data()});

  std::array<PathVerdicts, 2> verdicts;
  for (int cell = 0; cell < count(thresholds); ++cell) {
    const auto [mean, varies, is_zero, has_constant] = gaps.facts[cell / 2];
    const double observed = gaps.statistics[cell], gain = cell % 2 == 0 ? mean : 0 - mean;
    const auto verdict = [&, defined = varies && !has_constant,
                          same = is_zero](double p_value) -> Verdict {
      if (defined) return paths.verdict(observed, p_value, gain);
      return {.estimate = gain, .note = why_undefined(same)};
    };
    verdicts[cell % 2].bootstrap.push_back(verdict(1.0 * exceedances[cell] / paths.resamples()));
    verdicts[cell % 2].normal.push_back(verdict(normal_tail(observed)));
    verdicts[cell % 2].normal.back().block = 0;
  }
  return verdicts;
}

}  // namespace aggcast::comparison
