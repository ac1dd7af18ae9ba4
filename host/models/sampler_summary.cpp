// How a series' draws become results in its own units.
#include <algorithm>
#include <numeric>

#include "host/core/numbers.hpp"
#include "host/core/stream_key.hpp"
#include "host/models/sampler.hpp"
#include "kernels/math/random.hpp"

namespace aggcast {

// Rounding to 6e-8 of the scale is far below what draws resolve. It keeps the round-off of a change
// of units from tipping one random choice, after which two chains would part.
void ScaledSeries::fill(std::span<const double> input, int start, bool rounds) {
  first = start;
  values.clear();
  for (const double value : input.subspan(start)) {
    const double scaled = (value - centre) / scale;
    values.push_back(rounds ? std::round(scaled * 0x1p24) * 0x1p-24 : scaled);
  }
}

std::vector<double> SeriesDraws::of(int quantity) const {
  std::vector<double> draws;
  draws.reserve(chains * run.settings.draws);
  for (std::size_t chain = first_chain; chain < first_chain + chains; ++chain) {
    const auto trace = run.trace(chain, quantity);
    draws.insert(draws.end(), trace.begin(), trace.end());
  }
  return draws;
}

double SeriesDraws::mean_of(int quantity) const {
  const std::vector<double> draws = of(quantity);
  return std::accumulate(draws.begin(), draws.end(), 0.0) / count(draws);
}

std::vector<double> SeriesDraws::path(int which) const {
  std::vector<double> means(series.values.size() - 1);
  for (std::size_t chain = first_chain; chain < first_chain + chains; ++chain) {
    const auto own = run.path(chain, which);
    for (std::size_t t = 0; t < means.size(); ++t) means[t] += own[t] / chains;
  }
  return means;
}

Sampled Sampler::unsampled(const SamplerInput& input, const ScaledSeries& series,
                           const SamplerRequest& request) const {
  if (series.fault) return {.fault = series.fault};
  double level = series.centre;
  for (const double value : input.later) level = is_missing(value) ? level : value;
  Sampled out{.forecasts = std::vector(input.steps, level)};
  if (request.details) out.details.push_back({"rows", 1.0 * series.rows});
  if (request.residuals) {
    for (const double value : input.values) out.residuals.push_back(value - series.centre);
  }
  if (request.draws) out.predictive.assign(input.steps * draws_per_series(), level);
  for (const Reported& each : reported(series)) {
    if (request.draws) out.draws.push_back({each.name, std::vector(draws_per_series(), kMissing)});
    if (!request.states || each.state < 0) continue;
    out.state_means.push_back({each.name, std::vector(input.values.size(), kMissing)});
  }
  out.state_deviations = out.state_means;
  return out;
}

Sampled Sampler::summarise(const SamplerInput& input, const SeriesDraws& draws,
                           const SamplerRequest& request, const ConvergenceTest& test) const {
  const ScaledSeries& series = draws.series;
  Sampled out{.forecasts = std::vector<double>(input.steps),
              .details = {{"rows", 1.0 * series.rows}}};
  const Convergence of_forecast = test(add_forecasts(draws, out));
  for (double& forecast : out.forecasts) forecast = series.centre + series.scale * forecast;
  if (!std::isfinite(out.forecasts[0])) {
    return {.fault = Fault{
                "has values so large, or priors so tight, that the sampler's draws overflow"}};
  }
  out.mixes_poorly = !of_forecast.is_good();

  if (request.details) {
    out.details.push_back({"rhat", of_forecast.rhat});
    out.details.push_back({"ess", of_forecast.effective_draws});
    for (const Reported& each : reported(series)) {
      const Convergence found = test(draws.of(each.quantity));
      out.details.push_back({each.name, each.shift + each.factor * draws.mean_of(each.quantity)});
      out.details.push_back({each.name + "_rhat", found.rhat});
      out.details.push_back({each.name + "_ess", found.effective_draws});
    }
  } else {
    out.details.clear();
  }
  if (request.residuals) {
    out.residuals.assign(series.first + 1, kMissing);
    const std::vector<double> predictions = draws.path(0);
    for (int t = 1; t <= count(predictions); ++t) {
      const double error =
          (input.values[series.first + t] - series.centre) - series.scale * predictions[t - 1];
      out.residuals.push_back(is_missing(series.values[t - traits_.lags]) ? kMissing : error);
    }
  }
  if (request.states) add_states(draws, out);
  if (request.draws) add_draws(input, draws, out);
  return out;
}

void Sampler::add_states(const SeriesDraws& draws, Sampled& out) const {
  const ScaledSeries& series = draws.series;
  for (const Reported& each : reported(series)) {
    if (each.state < 0) continue;
    const auto means = draws.path(1 + 2 * each.state), squares = draws.path(2 + 2 * each.state);
    Sampled::Array mean{each.name, std::vector(series.first + 1, kMissing)};
    Sampled::Array deviation = mean;
    for (std::size_t t = 0; t < means.size(); ++t) {
      mean.values.push_back(each.shift + each.factor * means[t]);
      deviation.values.push_back(each.factor *
                                 std::sqrt(std::max(squares[t] - means[t] * means[t], 0.0)));
    }
    out.state_means.push_back(std::move(mean));
    out.state_deviations.push_back(std::move(deviation));
  }
}

void Sampler::add_draws(const SamplerInput& input, const SeriesDraws& draws, Sampled& out) const {
  const ScaledSeries& series = draws.series;
  for (const Reported& each : reported(series)) {
    out.draws.push_back({each.name, draws.of(each.quantity)});
    for (double& value : out.draws.back().values) value = each.shift + each.factor * value;
  }
  const std::int64_t size = draws_per_series();
  out.predictive.resize(size * input.steps);
  std::vector<double> draw(traits_.quantities), path(input.steps);
  const std::uint64_t key = stream_key(series.stream, "predictive");
  for (std::int64_t i = 0; i < size; ++i) {
    const std::size_t chain = draws.first_chain + i / settings_.draws;
    for (int quantity = 0; quantity < traits_.quantities; ++quantity) {
      draw[quantity] = draws.run.trace(chain, quantity)[i % settings_.draws];
    }
    kernels::RandomStream random(key, i);
    simulate(series, draw, random, path);
    for (int step = 0; step < input.steps; ++step) {
      out.predictive[step * size + i] = series.centre + series.scale * path[step];
    }
  }
}

}  // namespace aggcast
