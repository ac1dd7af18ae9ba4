#include "host/strategies/combination_weights.hpp"

#include <algorithm>
#include <numeric>

#include "host/comparison/confidence_set.hpp"

namespace aggcast {
namespace {

std::vector<double> normalised(std::vector<double> weights) {
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= sum;
  return weights;
}

}  // namespace

std::vector<double> trimmed_weights(std::span<const double> forecasts, int dropped) {
  std::vector<int> order(forecasts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int member) { return forecasts[member]; });
  std::vector<double> weights(forecasts.size());
  for (int rank = dropped; rank < count(order) - dropped; ++rank) weights[order[rank]] = 1;
  return normalised(std::move(weights));
}

std::vector<double> inverse_loss_weights(const comparison::Columns& losses) {
  std::vector<double> weights(losses.columns);
  for (int member = 0; member < losses.columns; ++member) {
    weights[member] = comparison::mean_of(losses[member]);
  }
  const double least = std::ranges::min(weights);
  for (double& weight : weights) weight = weight == least ? 1 : least / weight;
  return normalised(std::move(weights));
}

std::vector<double> confidence_set_weights(const comparison::Resampler& resampler,
                                           const comparison::Columns& losses, int horizon,
                                           double level) {
  Progress unreported;
  Task task(unreported);
  std::vector<double> weights;
  for (const comparison::Verdict& verdict :
       confidence_set(resampler, losses, horizon, SetStatistic::max, task)) {
    weights.push_back(verdict.p_value >= level ? 1 : 0);
  }
  return normalised(std::move(weights));
}

double weighted_mean(std::span<const double> weights, std::span<const double> values) {
  const double base = values[std::ranges::max_element(weights) - weights.begin()];
  double change = 0;
  for (int i = 0; i < count(values); ++i) {
    if (weights[i] != 0) change += weights[i] * (values[i] - base);
  }
  return base + change;
}

}  // namespace aggcast
