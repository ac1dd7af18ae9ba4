#include "host/comparison/confidence_set.hpp"

#include <algorithm>

#include "host/comparison/doubt.hpp"

namespace aggcast::comparison {
namespace {

// Copies would count twice in the mean loss, and leave at different steps.
struct DistinctModels {
  explicit DistinctModels(const Columns& all) {
    for (int model = 0; model < all.columns; ++model) {
      const double resolution = resolution_of(all[model]);
      const auto same = [&](double a, double b) { return std::abs(a - b) <= 2 * resolution; };
      int place = 0;
      while (place < losses.columns && !std::ranges::equal(losses[place], all[model], same))
        ++place;
      places.push_back(place);
      if (place < losses.columns) continue;
      losses.add(all[model]);
      resolutions.push_back(resolution);
    }
  }

  Columns losses;
  std::vector<double> resolutions;
  std::vector<int> places;  // of each of all the models
};

// Only differences matter. Those from the best model keep their digits beside a model that has
// exploded, and are scaled by a power of two so that their squares neither overflow nor vanish.
struct CentredGaps {
  explicit CentredGaps(const DistinctModels& models)
      : data(models.losses), means(data.columns), resolutions(models.resolutions) {
    constexpr int kExponent = 100;
    const Columns& losses = models.losses;
    for (int model = 0; model < data.columns; ++model) means[model] = mean_of(losses[model]);
    const Series best = losses[static_cast<int>(std::ranges::min_element(means) - means.begin())];
    const double unit = std::ldexp(std::max(std::ranges::max(resolutions), 1e-250), -kExponent);
    const double scale = std::ldexp(1.0, -std::ilogb(unit));
    for (int model = 0; model < data.columns; ++model) {
      const std::span column(&data.values[static_cast<std::size_t>(model) * data.rows], data.rows);
      for (int t = 0; t < data.rows; ++t) column[t] = (column[t] - best[t]) * scale;
      means[model] = mean_of(column);
      for (double& value : column) value -= means[model];
      resolutions[model] *= scale;
    }
  }

  Columns data;
  std::vector<double> means, resolutions;
};

std::vector<Verdict> eliminate(const Resampler& resampler, const DistinctModels& distinct,
                               int horizon, SetStatistic statistic, Task& task) {
  const int models = distinct.losses.columns;
  const std::vector<Differential> spread = gaps_within_set(distinct.losses);
  const kernels::Resampling resampling = resampler.resampling(spread, horizon);
  Verdict survivor{.statistic = 0, .p_value = 1, .block = resampling.block};
  note_dependence(automatic_block(spread, false), survivor);
  std::vector<Verdict> verdicts(models, survivor);
  if (models < 2) return verdicts;

  const CentredGaps gaps(distinct);
  const Device::Upload upload(resampler.device, gaps.data.matrix());
  std::vector<std::int32_t> order(models), exceedances(models);
  std::vector<double> statistics(models);
  resampler.device.confidence_set(
      {upload.matrix(), resampling,
       statistic == SetStatistic::max ? kernels::SetStatistic::max : kernels::SetStatistic::range,
       gaps.means.data(), gaps.resolutions.data(), task.monitor(2 * resampling.resamples)},
      {order.data(), statistics.data(), exceedances.data()});
  double most = 0;
  for (int k = models - 1; k > 0; --k) {
    most = std::max<double>(most, exceedances[k]);
    verdicts[order[k]].statistic = statistics[k];
    verdicts[order[k]].p_value = most / resampling.resamples;
  }
  return verdicts;
}

}  // namespace

Need need_of_confidence_set(const TestSize& size) {
  const double models = size.models;
  return size.means() + size.of_models(kNumber * models * (1.5 * models + 6.0 * size.rows));
}

std::vector<Verdict> confidence_set(const Resampler& resampler, const Columns& losses, int horizon,
                                    SetStatistic statistic, Task& task) {
  if (const auto verdict = resampler.lack_of_rows(losses.rows, horizon)) {
    return {static_cast<std::size_t>(losses.columns), *verdict};
  }
  const DistinctModels distinct(losses);
  const std::vector<Verdict> shared = eliminate(resampler, distinct, horizon, statistic, task);
  std::vector<Verdict> verdicts;
  for (const int place : distinct.places) {
    Verdict& verdict = verdicts.emplace_back(shared[place]);
    verdict.estimate = mean_of(losses[count(verdicts) - 1]);
    if (distinct.losses.columns < losses.columns && !verdict.doubtful &&
        std::ranges::count(distinct.places, place) > 1) {
      verdict.note = "tested as one with the models whose losses are identical";
    }
  }
  return verdicts;
}

}  // namespace aggcast::comparison
