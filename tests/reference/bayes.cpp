#include "tests/reference/bayes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace aggcast::reference {
namespace {

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}

double lagged_products(const std::vector<double>& values, std::size_t lag) {
  const double mean = mean_of(values);
  double sum = 0;
  for (std::size_t i = lag; i < values.size(); ++i) {
    sum += (values[i] - mean) * (values[i - lag] - mean);
  }
  return sum;
}

std::vector<double> sorted(const Dense& pieces) {
  std::vector<double> all;
  for (const auto& piece : pieces) all.insert(all.end(), piece.begin(), piece.end());
  std::ranges::sort(all);
  return all;
}

Dense normal_scores(Dense pieces) {
  const std::vector<double> all = sorted(pieces);
  for (auto& piece : pieces) {
    for (double& value : piece) {
      const auto [first, end] = std::ranges::equal_range(all, value);
      const double rank = (first - all.begin() + 1 + (end - all.begin())) / 2.0;
      const double share = (rank - 0.375) / (all.size() + 0.25);
      value = 0;
      for (int power = 2; power > -47; --power) {
        const double step = std::ldexp(1.0, power);
        value += std::erfc(-value / std::sqrt(2.0)) / 2 < share ? step : -step;
      }
    }
  }
  return pieces;
}

Mixing plain_mixing(const Dense& pieces) {
  const double n = pieces[0].size(), m = pieces.size();
  const auto autocovariance = [&](std::size_t lag) {
    double sum = 0;
    for (const auto& piece : pieces) sum += lagged_products(piece, lag) / n / m;
    return sum;
  };
  std::vector<double> means;
  for (const auto& piece : pieces) means.push_back(mean_of(piece));
  const double within = autocovariance(0) * n / (n - 1);
  const double total = within * (n - 1) / n + lagged_products(means, 0) / (m - 1);
  const auto rho = [&](std::size_t lag) {
    return lag == 0 ? 1 : 1 - (within - autocovariance(lag)) / total;
  };
  double time = -1, last = 2;
  for (std::size_t lag = 0; lag + 1 < n && rho(lag) + rho(lag + 1) >= 0; lag += 2) {
    last = std::min(last, rho(lag) + rho(lag + 1));
    time += 2 * last;
  }
  return {std::sqrt(total / within), n * m / time};
}

}  // namespace

Gaussian Gaussian::walk(double start, double variance, const std::vector<double>& steps) {
  const std::size_t size = steps.size() + 1;
  Gaussian walk{std::vector(size, start), Dense(size, std::vector(size, variance))};
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) {
      for (std::size_t t = 0; t < std::min(i, j); ++t) walk.covariance[i][j] += steps[t];
    }
  }
  return walk;
}

Gaussian Gaussian::beside(const Gaussian& other) const {
  Gaussian both = *this;
  both.mean.insert(both.mean.end(), other.mean.begin(), other.mean.end());
  for (auto& row : both.covariance) row.resize(both.mean.size());
  for (std::vector<double> row : other.covariance) {
    row.insert(row.begin(), mean.size(), 0);
    both.covariance.push_back(row);
  }
  return both;
}

double Gaussian::observe(const std::vector<double>& weights, double value, double variance) {
  const auto dot = [&](const std::vector<double>& other) {
    return std::inner_product(weights.begin(), weights.end(), other.begin(), 0.0);
  };
  std::vector<double> cross;
  for (const auto& row : covariance) cross.push_back(dot(row));
  const double error = value - dot(mean), spread = dot(cross) + variance;
  for (std::size_t i = 0; i < mean.size(); ++i) {
    mean[i] += cross[i] * error / spread;
    for (std::size_t j = 0; j < mean.size(); ++j) covariance[i][j] -= cross[i] * cross[j] / spread;
  }
  return -0.5 * std::log(2 * std::numbers::pi * spread) - 0.5 * error * error / spread;
}

Mixing mixing_of(const Dense& chains) {
  Dense pieces;
  for (const auto& chain : chains) {
    const auto half = std::ssize(chain) / 2;
    pieces.emplace_back(chain.begin(), chain.begin() + half);
    pieces.emplace_back(chain.end() - half, chain.end());
  }
  Mixing mixing = plain_mixing(normal_scores(pieces));
  const std::vector<double> all = sorted(pieces);
  const double median = (all[all.size() / 2 - 1] + all[all.size() / 2]) / 2;
  for (auto& piece : pieces) {
    for (double& value : piece) value = std::abs(value - median);
  }
  mixing.rhat = std::max(mixing.rhat, plain_mixing(normal_scores(pieces)).rhat);
  return mixing;
}

}  // namespace aggcast::reference
