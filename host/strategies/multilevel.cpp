#include "host/strategies/multilevel.hpp"

#include "host/core/numbers.hpp"

namespace aggcast {

bool make_consistent(std::span<const double> weights, std::span<const double> forecasts,
                     double group, std::span<double> out) {
  double sum = 0, size = 0;
  int weighted = 0;
  for (int i = 0; i < count(weights); ++i) {
    if (weights[i] == 0) continue;
    sum += weights[i] * forecasts[i];
    size += std::abs(weights[i] * forecasts[i]);
    ++weighted;
  }
  const double gap = group - sum;
  for (int i = 0; i < count(weights); ++i) {
    out[i] = forecasts[i];
    if (weights[i] == 0) continue;
    out[i] += size == 0 ? gap / (weighted * weights[i])
                        : gap / size * std::copysign(forecasts[i], weights[i]);
  }
  const bool is_additive = size == 0 ? gap != 0 && weighted > 1 : std::abs(sum) < size;
  return !is_additive;
}

void make_consistent_in_logs(std::span<const double> weights, std::span<const double> forecasts,
                             double log_group, std::span<double> out) {
  double sum = 0, size = 0;
  for (int i = 0; i < count(weights); ++i) {
    if (weights[i] == 0) continue;
    sum += weights[i] * std::log(forecasts[i]);
    size += std::abs(weights[i]);
  }
  const double factor = std::exp((log_group - sum) / size);
  for (int i = 0; i < count(weights); ++i) {
    out[i] = forecasts[i];
    if (weights[i] != 0) out[i] *= weights[i] > 0 ? factor : 1 / factor;
  }
}

}  // namespace aggcast
