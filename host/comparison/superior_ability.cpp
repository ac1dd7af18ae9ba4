#include "host/comparison/superior_ability.hpp"

#include <algorithm>

#include "host/comparison/doubt.hpp"
#include "kernels/math/resamples.hpp"

namespace aggcast::comparison {
namespace {

enum Ladder : std::uint8_t { kConsistent, kLower, kUpper, kRealityCheck, kLadders };

struct Rival {
  int model;
  const Differential* gain;
  double statistic;
  double weight;  // turns a mean of the standardised gain into a statistic
};

// Weakest first. StepM removes the strongest, so each of its steps tests a ladder's lowest rungs.
std::vector<Rival> rank_rivals(std::span<const Differential> gains, int rows, int block) {
  const std::vector<double> kernel = stationary_bootstrap_kernel(rows, block);
  std::vector<Rival> rivals;
  for (int model = 0; model < count(gains); ++model) {
    const Differential& gain = gains[model];
    if (gain.is_zero()) continue;
    const double variance = std::max(gain.long_run_variance(kernel), kLeastVariance);
    rivals.push_back(
        {model, &gain, gain.statistic(variance), gain.varies() ? std::sqrt(rows / variance) : 0});
  }
  std::ranges::stable_sort(rivals, {}, &Rival::statistic);
  return rivals;
}

std::vector<kernels::Rung> ladders_of(std::span<const Rival> rivals, int rows, double best_gain) {
  const double hopeless = -std::sqrt(2 * std::log(std::log(rows)));
  // The leader's, since beside an exploded model its statistic would pass for round-off.
  double unit = 0;
  for (const Rival& rival : rivals) {
    if (rival.gain->mean() == best_gain) unit = std::max(unit, rival.gain->deviation());
  }
  if (unit == 0) unit = best_gain != 0 ? std::abs(best_gain) : 1;
  std::vector<kernels::Rung> rungs(rivals.size() * kLadders);
  for (std::size_t k = 0; k < rivals.size(); ++k) {
    const auto [model, gain, statistic, weight] = rivals[k];
    const double mean = gain->varies() ? statistic / weight : 0;
    // Both statistics are floored at 0, so every resample reaches one that is not positive.
    const double threshold =
        statistic > kernels::kTie ? kernels::threshold_of(statistic) : -HUGE_VAL;
    const auto rung = [&](Ladder ladder) -> auto& { return rungs[ladder * rivals.size() + k]; };
    rung(kConsistent) = {statistic < hopeless ? mean : 0, weight, threshold};
    rung(kLower) = {std::min(mean, 0.0), weight, threshold};
    rung(kUpper) = {0, weight, threshold};
    rung(kRealityCheck) = {0, gain->deviation() / unit, kernels::threshold_of(best_gain / unit)};
  }
  return rungs;
}

Superiority all_alike(const Verdict& verdict, int models) {
  return {verdict, verdict, verdict, verdict, std::vector(models, verdict)};
}

}  // namespace

Need need_of_superior_ability(const TestSize& size) {
  return size.means() + size.of_models(4 * kNumber * size.models * size.rows);
}

Superiority superior_ability(const Resampler& resampler, const Columns& losses, Series benchmark,
                             int horizon, Task& task) {
  const int rows = losses.rows;
  if (const auto verdict = resampler.lack_of_rows(rows, horizon)) {
    return all_alike(*verdict, losses.columns);
  }
  std::vector<Differential> gains;
  gains.reserve(losses.columns);
  for (int model = 0; model < losses.columns; ++model) gains.emplace_back(benchmark, losses[model]);
  const kernels::Resampling resampling = resampler.resampling(gains, horizon);
  Superiority result = all_alike(
      {0, 1, 0, resampling.block, "the losses are identical to the benchmark's"}, losses.columns);
  const std::vector<Rival> rivals = rank_rivals(gains, rows, resampling.block);
  if (rivals.empty()) return result;

  Columns data;
  double best_gain = -HUGE_VAL;
  for (const Rival& rival : rivals) {
    data.add(rival.gain->standardised());
    best_gain = std::max(best_gain, rival.gain->mean());
  }
  const std::vector<kernels::Rung> rungs = ladders_of(rivals, rows, best_gain);
  std::vector<std::int32_t> exceedances(rungs.size());
  const Device::Upload upload(resampler.device, data.matrix());
  resampler.device.step_down(
      {upload.matrix(), resampling, rungs.data(), kLadders, task.monitor(2 * resampling.resamples)},
      exceedances.data());

  const int top = count(rivals) - 1;
  const auto share = [&](Ladder ladder, int k) {
    return 1.0 * exceedances[ladder * rivals.size() + k] / resampling.resamples;
  };
  const auto overall = [&](Ladder ladder) -> Verdict {
    return {std::max(rivals[top].statistic, 0.0), share(ladder, top), rivals[top].gain->mean(),
            resampling.block};
  };
  result.consistent = overall(kConsistent);
  result.lower = overall(kLower);
  result.upper = overall(kUpper);
  result.reality_check = {best_gain, share(kRealityCheck, top), best_gain, resampling.block};
  double p_value = 0;
  for (int k = top; k >= 0; --k) {
    p_value = std::max(p_value, share(kConsistent, k));
    result.step_m[rivals[k].model] = {rivals[k].statistic, p_value, rivals[k].gain->mean(),
                                      resampling.block};
  }
  const int needed = automatic_block(gains, false);
  for (Verdict* verdict :
       {&result.consistent, &result.lower, &result.upper, &result.reality_check}) {
    note_dependence(needed, *verdict);
  }
  for (Verdict& verdict : result.step_m) note_dependence(needed, verdict);
  return result;
}

}  // namespace aggcast::comparison
