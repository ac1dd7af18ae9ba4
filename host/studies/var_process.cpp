#include "host/studies/var_process.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/core/numbers.hpp"
#include "kernels/api/systems.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast {
namespace {

constexpr int kLongRun = 20000;  // periods

// A series whose errors the earlier ones span gets no shock of its own.
std::vector<double> cholesky(std::span<const double> matrix, int size) {
  std::vector<double> lower(matrix.size());
  for (int j = 0; j < size; ++j) {
    for (int i = j; i < size; ++i) {
      const double* row = &lower[i * size];
      const double left =
          matrix[i * size + j] - std::inner_product(row, row + j, &lower[j * size], 0.0);
      if (i == j && kernels::is_spanned(left, matrix[j * size + j])) break;
      lower[i * size + j] = i == j ? std::sqrt(left) : left / lower[j * size + j];
    }
  }
  return lower;
}

// Of errors that lie series by series, from each one's element `first` on.
std::vector<double> covariance_of(std::span<const double> errors, int size, int first,
                                  int divisor) {
  const int length = count(errors) / size;
  std::vector<double> covariance;
  for (int i = 0; i < size; ++i) {
    const auto left = errors.subspan(i * length + first, length - first);
    for (int j = 0; j < size; ++j) {
      covariance.push_back(
          std::inner_product(left.begin(), left.end(), &errors[j * length + first], 0.0) / divisor);
    }
  }
  return covariance;
}

std::vector<double> means_of(const kernels::Matrix& sample) {
  std::vector<double> means;
  for (int j = 0; j < sample.columns; ++j) {
    const double* values = sample.data + j * sample.stride;
    means.push_back(std::accumulate(values, values + sample.rows, 0.0) / sample.rows);
  }
  return means;
}

}  // namespace

VarProcess::VarProcess(std::vector<double> intercept, std::vector<double> lags,
                       std::span<const double> covariance, std::vector<double> start)
    : intercept_(std::move(intercept)),
      lags_(std::move(lags)),
      start_(std::move(start)),
      root_(cholesky(covariance, size())) {
  if (!start_.empty()) return;
  std::vector<double> recent((order() + 1) * size());
  for (int t = 0; t < kLongRun; ++t) advance(recent, intercept_);
  start_.assign(recent.begin(), recent.begin() + size());
}

std::optional<VarProcess> VarProcess::fit(const Compute& compute, const kernels::Matrix& sample,
                                          int most_lags) {
  const auto size = static_cast<int>(sample.columns), length = static_cast<int>(sample.rows);
  std::vector<int> columns(size);
  std::iota(columns.begin(), columns.end(), 0);
  std::vector<double> forecasts(size), errors(size * length),
      coefficients((1 + most_lags * size) * size);
  const kernels::VarSystem system{.window = {columns.data(), size, 0, length - 1},
                                  .order = kernels::VarOrder::aic,
                                  .lags = most_lags,
                                  .rows_per_coefficient = 2};
  kernels::VarFit fit{{forecasts.data(), errors.data()}, nullptr, coefficients.data()};
  compute.cpu().run(&kernels::Backend::var, kernels::VarBatch{sample, &system, 1},
                    kernels::VarResult{&fit});
  if (fit.rows < fit.needed_rows) return std::nullopt;

  std::vector<double> lags;
  for (int lag = 0; lag < fit.lags; ++lag) {
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) lags.push_back(coefficients[(1 + lag * size + j) * size + i]);
    }
  }
  coefficients.resize(size);
  const int freedom = std::max(fit.rows - 1 - fit.lags * size, 1);
  return VarProcess(std::move(coefficients), std::move(lags),
                    covariance_of(errors, size, fit.lags, freedom), means_of(sample));
}

VarProcess VarProcess::fit_random_walk(const kernels::Matrix& sample) {
  const auto size = static_cast<int>(sample.columns), length = static_cast<int>(sample.rows);
  std::vector<double> changes(size * length);
  for (int j = 0; j < size; ++j) {
    const double* values = sample.data + j * sample.stride;
    std::adjacent_difference(values, values + length, &changes[j * length]);
  }
  return VarProcess(std::vector<double>(size), {}, covariance_of(changes, size, 1, length - 1),
                    means_of(sample))
      .as_random_walk();
}

VarProcess VarProcess::as_random_walk() const {
  VarProcess walk = *this;
  walk.intercept_.assign(size(), 0);
  walk.lags_.assign(size() * size(), 0);
  for (int i = 0; i < size(); ++i) walk.lags_[i * size() + i] = 1;
  return walk;
}

void VarProcess::advance(std::vector<double>& recent, std::span<const double> shock) const {
  const int series = size();
  std::shift_right(recent.begin(), recent.end(), series);
  std::ranges::copy(shock, recent.begin());
  const double* row = lags_.data();
  for (int before = series; before < count(recent); before += series) {
    for (int i = 0; i < series; ++i, row += series) {
      recent[i] = std::inner_product(row, row + series, &recent[before], recent[i]);
    }
  }
}

// The rate at which a path without shocks grows in the long run.
double VarProcess::largest_root() const {
  kernels::RandomStream random(0, 0);
  std::vector<double> recent((order() + 1) * size());
  for (double& value : recent) value = random.normal();
  const std::vector<double> none(size());
  double growth = 0;
  for (int t = -kLongRun / 10; t < kLongRun; ++t) {
    advance(recent, none);
    const double length =
        std::sqrt(std::inner_product(recent.begin(), recent.end(), recent.begin(), 0.0));
    if (length == 0) return 0;
    for (double& value : recent) value /= length;
    if (t >= 0) growth += std::log(length);
  }
  return std::exp(growth / kLongRun);
}

void VarProcess::simulate(kernels::RandomStream& random, int burn_in, int length,
                          double* out) const {
  std::vector<double> recent, draws(size()), shock(size());
  for (int lag = 0; lag <= order(); ++lag)
    recent.insert(recent.end(), start_.begin(), start_.end());
  for (int t = -burn_in; t < length; ++t) {
    for (int i = 0; i < size(); ++i) {
      draws[i] = random.normal();
      const double* row = &root_[i * size()];
      shock[i] = std::inner_product(row, row + i + 1, draws.begin(), intercept_[i]);
    }
    advance(recent, shock);
    for (int i = 0; t >= 0 && i < size(); ++i) out[i * length + t] = recent[i];
  }
}

}  // namespace aggcast
