#include "host/models/ucsv_evidence.hpp"

#include "host/core/numbers.hpp"
#include "host/core/stream_key.hpp"
#include "host/models/densities.hpp"
#include "kernels/math/random.hpp"

namespace aggcast {
namespace {

namespace ucsv = kernels::ucsv;

constexpr int kNoise = 0, kTrend = 1, kReducedRuns = 3;
constexpr double kShareOfRun = 0.2;  // of the time; the particles take what the runs leave

struct Particle {
  double log_variances[2], mean, variance;
};

// The posterior means of the four parameters, with the trend's prior.
kernels::GibbsChain point_of(const SeriesDraws& draws) {
  kernels::GibbsChain point = draws.series.chain;
  for (const int path : {kNoise, kTrend}) {
    point.variances[path] = draws.mean_of(ucsv::noise_step_variance + path);
    point.log_variances[path] = draws.mean_of(ucsv::initial_noise_log_variance + path);
  }
  return point;
}

// These two give a parameter's log prior density at the point, less its log posterior density: the
// mean over the draws of its full conditional.
double initial_state_ratio(const SeriesDraws& draws, const kernels::GibbsChain& point, int path) {
  const double prior_mean = draws.series.chain.log_variances[path];
  const double prior_variance = draws.run.settings.initial_variance;
  const double gap = point.log_variances[path] - prior_mean;
  const std::vector<double> steps = draws.of(ucsv::noise_step_variance + path);
  std::vector<double> ordinates = draws.of(ucsv::first_noise_log_variance + path);
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const double share = prior_variance / (prior_variance + steps[i]);
    ordinates[i] = log_normal_density(gap - share * (ordinates[i] - prior_mean), share * steps[i]);
  }
  return log_normal_density(gap, prior_variance) - log_mean_exp(ordinates);
}

double step_variance_ratio(const SeriesDraws& draws, const kernels::GibbsChain& point, int path) {
  const double shape = draws.run.settings.prior_shape, value = point.variances[path];
  const double scale = draws.run.settings.prior_scales[path];
  const int periods = count(draws.series.values) - 1;
  std::vector<double> ordinates = draws.of(ucsv::noise_step_squares + path);
  for (double& each : ordinates) {
    each = log_inverse_gamma_density(value, shape + periods / 2.0, scale + each / 2);
  }
  return log_inverse_gamma_density(value, shape, scale) - log_mean_exp(ordinates);
}

}  // namespace

double particle_log_likelihood(std::span<const double> values, const kernels::GibbsChain& point,
                               int particles, std::uint64_t stream) {
  kernels::RandomStream random(stream, 0);
  std::vector<Particle> cloud(
      particles,
      {{point.log_variances[0], point.log_variances[1]}, point.trend_mean, point.trend_variance});
  std::vector<Particle> survivors(particles);
  std::vector<double> weights(particles), precisions(particles);
  const double deviations[] = {std::sqrt(point.variances[0]), std::sqrt(point.variances[1])};
  double sum = 0;
  for (const double value : values.subspan(1)) {
    for (Particle& particle : cloud) {
      for (const int path : {kNoise, kTrend}) {
        particle.log_variances[path] += deviations[path] * random.normal();
      }
      particle.variance += std::exp(particle.log_variances[kTrend]);
    }
    if (is_missing(value)) continue;
    for (int i = 0; i < particles; ++i) {
      Particle& particle = cloud[i];
      const double noise = std::exp(particle.log_variances[kNoise]), error = value - particle.mean;
      precisions[i] = 1 / (particle.variance + noise);
      weights[i] = -error * error * precisions[i] / 2;
      particle.mean += particle.variance * precisions[i] * error;
      particle.variance *= noise * precisions[i];
    }
    const double largest = std::ranges::max(weights);
    double total = 0;
    for (int i = 0; i < particles; ++i) {
      weights[i] = total += std::exp(weights[i] - largest) * std::sqrt(precisions[i]);
    }
    sum += largest + std::log(total / particles) + log_normal_density(0, 1);
    const double offset = random.uniform(), spacing = total / particles;
    for (int i = 0, chosen = 0; i < particles; ++i) {
      while (chosen + 1 < particles && weights[chosen] < (i + offset) * spacing) ++chosen;
      survivors[i] = cloud[chosen];
    }
    cloud.swap(survivors);
  }
  return sum;
}

std::vector<double> ucsv_log_evidence(const Compute& compute, std::span<const SeriesDraws> draws,
                                      const EvidenceSettings& settings, Task& task) {
  if (draws.empty()) return {};
  std::vector<kernels::GibbsChain> points;
  std::vector<double> sums;
  for (const SeriesDraws& each : draws) {
    points.push_back(point_of(each));
    sums.push_back(initial_state_ratio(each, points.back(), kTrend));
  }

  const GibbsRun& main = draws[0].run;
  GibbsRun run{main.settings, main.quantities, false, main.values, main.chains};
  run.settings.burn = settings.burn;
  run.settings.draws = settings.draws;
  for (int held = 1; held <= kReducedRuns; ++held) {
    run.settings.held = held;
    for (std::size_t i = 0; i < draws.size(); ++i) {
      for (auto& chain : std::span(run.chains).subspan(draws[i].first_chain, draws[i].chains)) {
        chain.stream = stream_key(chain.stream, held);
        std::ranges::copy(points[i].variances, chain.variances);
        chain.log_variances[kTrend] = points[i].log_variances[kTrend];
        if (held > 1) chain.log_variances[kNoise] = points[i].log_variances[kNoise];
      }
    }
    run.run(compute.device(), Task(task, kShareOfRun).monitor(run.sweeps()));
    for (std::size_t i = 0; i < draws.size(); ++i) {
      const SeriesDraws reduced{draws[i].series, run, draws[i].first_chain, draws[i].chains};
      sums[i] += held == 1 ? initial_state_ratio(reduced, points[i], kNoise)
                           : step_variance_ratio(reduced, points[i], held == 2 ? kTrend : kNoise);
    }
  }
  compute.pool().for_each(std::ssize(draws), [&](std::int64_t i) {
    const Task share(task, (1 - kReducedRuns * kShareOfRun) / count(draws));
    const ScaledSeries& series = draws[i].series;
    sums[i] += particle_log_likelihood(series.values, points[i], settings.particles,
                                       stream_key(series.stream, "particles"));
  });
  return sums;
}

}  // namespace aggcast
