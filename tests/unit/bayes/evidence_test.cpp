// Whole fits of a short series, against averages over draws from the prior.
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "host/core/numbers.hpp"
#include "host/models/ucsv_evidence.hpp"
#include "host/models/ucsv_prior.hpp"
#include "tests/reference/bayes.hpp"

namespace aggcast::test {
namespace {

using Numbers = std::vector<double>;

const Numbers kSeries = {41, 45, 38, 47, 52, 44, 50, 58, 49, 55, kMissing,
                         61, 53, 66, 48, 70, 64, 72, 60, 69, 75};
constexpr int kPriorDraws = 400'000;

Sampled fit(const std::string& text) {
  const Spec spec = parse_models(text)[0].spec;
  const ModelEntry& entry = *std::ranges::find(model_registry(), spec.name, &ModelEntry::name);
  const auto model = entry.make(KeyValues("", spec, entry.keys));
  const Compute compute("cpu", 1);
  Progress progress;
  Task task(progress);
  const SamplerInput input{kSeries, 1, 1};
  Sampled result;
  dynamic_cast<const Sampler&>(*model).sample(
      compute, {&input, 1}, {.periods_per_year = 1, .details = true}, task,
      [&](std::size_t /*position*/, Sampled sampled) { result = std::move(sampled); });
  return result;
}

double detail(const Sampled& sampled, const std::string& name) {
  const auto found = std::ranges::find(sampled.details, name, &Sampled::Detail::name);
  return found != sampled.details.end() ? found->value : kMissing;
}

double density(double error, double variance) {
  return std::exp(-error * error / variance / 2) / std::sqrt(2 * M_PI * variance);
}

class Prior {
 public:
  double normal(double variance) { return std::sqrt(variance) * normal_(engine_); }
  /// With shape 5.
  double inverse_gamma(double scale) { return scale / gamma_(engine_); }

 private:
  std::mt19937_64 engine_{1};  // NOLINT(bugprone-random-generator-seed): a test must repeat
  std::normal_distribution<> normal_;
  std::gamma_distribution<> gamma_{5};
};

TEST(Evidence, OfUcsvAndItsPosteriorMeansMatchBruteForceUnderBothSteps) {
  const ScaledSeries series = scaled_for_ucsv(kSeries, 5, 100, 0.5);
  ASSERT_EQ(series.rows, 15);
  Prior prior;
  double total = 0, trend = 0, volatility = 0, variance = 0;
  for (int draw = 0; draw < kPriorDraws; ++draw) {
    const double g1 = prior.inverse_gamma(0.4), g2 = prior.inverse_gamma(0.2);
    double h = series.chain.log_variances[0] + prior.normal(0.5);
    double k = series.chain.log_variances[1] + prior.normal(0.5);
    // In the data's units, so that the change of scale is tested too.
    const double unit = series.scale * series.scale;
    double mean = series.centre + series.scale * series.chain.trend_mean;
    double spread = unit * series.chain.trend_variance, weight = 1;
    for (const double value : std::span(kSeries).subspan(5)) {
      const double noise = unit * std::exp(h += prior.normal(g1));
      spread += unit * std::exp(k += prior.normal(g2));
      if (is_missing(value)) continue;
      weight *= density(value - mean, spread + noise);
      mean += (value - mean) * spread / (spread + noise);
      spread *= noise / (spread + noise);
    }
    total += weight;
    trend += weight * mean;
    volatility += weight * (h + std::log(unit));
    variance += weight * g1;
  }
  // Enough draws that the forecast's Monte Carlo error is about a quarter of its tolerance.
  for (const char* step : {"mixture, draws=50000", "single_site, draws=120000"}) {
    SCOPED_TRACE(step);
    const Sampled sampled =
        fit(std::string("ucsv(evidence=true, training=5, prior_shape=5, noise_prior=0.4, "
                        "trend_prior=0.2, initial_variance=0.5, chains=16, "
                        "reduced_draws=10000, reduced_burn=1000, particles=50000, volatility=") +
            step + ")");
    EXPECT_NEAR(detail(sampled, "log_evidence"), std::log(total / kPriorDraws), 0.05);
    EXPECT_NEAR(sampled.forecasts[0], trend / total, 0.05);  // whose posterior deviation is 4
    EXPECT_NEAR(detail(sampled, "noise_log_variance"), volatility / total, 0.03);
    EXPECT_NEAR(detail(sampled, "noise_step_variance"), variance / total, 0.002);
  }
}

TEST(Evidence, OfTvpAndItsForecastMatchBruteForce) {
  const Sampled sampled = fit("tvp(evidence=true, chains=16, explosive=keep)");
  double centre = 0, squares = 0;
  for (const double value : kSeries) centre += is_missing(value) ? 0 : value / 20;
  for (const double value : kSeries) squares += is_missing(value) ? 0 : std::pow(value - centre, 2);
  const double unit = squares / 19;
  constexpr int kDraws = 4000, kRows = 20;
  Prior prior;
  double total = 0, forecast = 0;
  for (int draw = 0; draw < kDraws; ++draw) {
    const double noise = unit * prior.inverse_gamma(4);
    const Numbers steps(kRows - 1, unit * prior.inverse_gamma(1));
    auto both =
        reference::Gaussian::walk(0, 5 * unit, steps)
            .beside(reference::Gaussian::walk(0, 5, Numbers(kRows - 1, prior.inverse_gamma(0.04))));
    double sum = 0;
    for (int t = 0; t < kRows; ++t) {
      Numbers weights(std::size_t{2} * kRows);
      weights[t] = 1;
      weights[kRows + t] = kSeries[t] - centre;
      if (is_missing(kSeries[t] + kSeries[t + 1])) continue;
      sum += both.observe(weights, kSeries[t + 1] - centre, noise);
    }
    total += std::exp(sum);
    forecast += std::exp(sum) *
                (centre + both.mean[kRows - 1] + both.mean.back() * (kSeries.back() - centre));
  }
  EXPECT_NEAR(detail(sampled, "log_evidence"), std::log(total / kDraws), 0.05);
  EXPECT_NEAR(sampled.forecasts[0], forecast / total, 0.1);  // whose posterior deviation is 7
}

TEST(ParticleFilter, IsTheKalmanFilterWhereTheVolatilitiesStandStill) {
  auto trend = reference::Gaussian::walk(40, 9, Numbers(kSeries.size() - 1, std::exp(2)));
  double expected = 0;
  for (std::size_t t = 1; t < kSeries.size(); ++t) {
    Numbers weights(kSeries.size());
    weights[t] = 1;
    if (!is_missing(kSeries[t])) expected += trend.observe(weights, kSeries[t], std::exp(3));
  }
  const kernels::GibbsChain point{.log_variances = {3, 2}, .trend_mean = 40, .trend_variance = 9};
  EXPECT_NEAR(particle_log_likelihood(kSeries, point, 7, 1), expected, 1e-10);
}

}  // namespace
}  // namespace aggcast::test
