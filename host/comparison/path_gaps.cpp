#include "host/comparison/path_gaps.hpp"

#include <algorithm>
#include <cmath>

#include "host/comparison/doubt.hpp"

namespace aggcast::comparison {
namespace {

std::vector<Columns> running_means(std::span<const Columns> losses) {
  std::vector<Columns> means(losses.begin(), losses.end());
  std::vector<double> sums(losses[0].values.size());
  for (int k = 0; k < count(means); ++k) {
    for (std::size_t i = 0; i < sums.size(); ++i) {
      means[k].values[i] = (sums[i] += losses[k].values[i]) / (k + 1);
    }
  }
  return means;
}

}  // namespace

PathLosses::PathLosses(const Resampler& resampler, std::span<const Columns> losses,
                       PathStatistic statistic, int usual_resamples)
    : device_(resampler.device),
      losses_(losses),
      means_(running_means(losses)),
      uniform_(statistic == PathStatistic::uniform),
      kernel_(quadratic_spectral_kernel(losses[0].rows)),
      automatic_block_(automatic_block(gaps_within_set(means_.back()), false)) {
  Resampler fixed = resampler;
  BootstrapOptions& options = fixed.options;
  if (options.bootstrap == Bootstrap::stationary) options.bootstrap = Bootstrap::circular;
  options.resamples = options.resamples.value_or(usual_resamples);
  options.block = options.block.value_or(
      std::max(std::min(automatic_block_, losses[0].rows / 3), kUsualPathBlock));
  resampling_ = fixed.resampling({}, 1);
}

PathGaps PathLosses::gaps(std::span<const ModelPair> pairs) const {
  PathGaps gaps;
  for (const auto& [first, second] : pairs) {
    double above = 0, below = 0, sum = 0;
    bool varies = false, is_zero = true, has_constant = false;
    for (int k = 0; k < horizons(); ++k) {
      const Columns& losses = uniform_ ? losses_[k] : means_[k];
      const Differential gap(losses[first], losses[second]);
      const double statistic = gap.statistic(gap.long_run_variance(kernel_));
      const bool carries = uniform_ && k > 0;
      above = carries ? std::min(above, statistic) : statistic;
      below = carries ? std::min(below, 0 - statistic) : 0 - statistic;
      varies = gap.varies() || (carries && varies);
      is_zero = gap.is_zero() && (!carries || is_zero);
      has_constant = (!gap.varies() && !gap.is_zero()) || (carries && has_constant);
      sum += gap.mean();
      gaps.data.add(gap.standardised());
      gaps.statistics.insert(gaps.statistics.end(), {above, below});
      gaps.facts.push_back({uniform_ ? sum / (k + 1) : gap.mean(), varies, is_zero, has_constant});
    }
  }
  return gaps;
}

void PathLosses::resample(const PathGaps& gaps, kernels::PathBatch batch,
                          const kernels::PathResult& result) const {
  const Device::Upload upload(device_, gaps.data.matrix());
  batch.data = upload.matrix();
  batch.resampling = resampling_;
  batch.horizons = horizons();
  batch.uniform = uniform_;
  device_.resample_paths(batch, result);
}

Verdict PathLosses::verdict(double statistic, double p_value, double estimate) const {
  Verdict verdict{statistic, p_value, estimate, resampling_.block};
  note_dependence(automatic_block_, verdict);
  return verdict;
}

Need need_of_path_resamples(const TestSize& size, double resamples) {
  constexpr double kStatistics = 384;  // in a resample's lanes
  const double blocks = std::ceil(1.0 * size.rows / size.options.block.value_or(kUsualPathBlock));
  return size.of_resamples(size.on_gpu ? 0 : resamples * (kIndex * blocks + kStatistics),
                           resamples) +
         size.of_models(2 * kNumber * size.models * size.rows * size.horizons);
}

}  // namespace aggcast::comparison
