#include "kernels/cpu/minnesota.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels::cpu {
namespace {

// Of a series' variance. An exact autoregression would leave its lags with no prior at all.
constexpr double kLeastErrorShare = 1e-8;

}  // namespace

void MinnesotaDesign::read(const BvarSystem& system) {
  system_ = system;
  const SystemWindow& window = system.window;
  const int lags = batch_.lags;
  rows_.clear();
  in_season_.assign(window.seasons, 0);
  for (int row = window.first; row <= window.last; ++row) {
    if (!window.allows(row, lags)) continue;
    rows_.push_back(row);
    ++in_season_[row % window.seasons];
  }
  const auto size = static_cast<int>(rows_.size());
  const auto intercepts = window.seasons - static_cast<int>(std::ranges::count(in_season_, 0));
  terms_.resize(window.size * lags, size);
  targets_.resize(window.size, size);
  own_errors_.resize(window.size + 1, size);
  lagged_.resize(lags + 1, size);
  means_.reserve((window.size + 1) * (lags + 1) * window.seasons);
  priors_.assign(window.size + 1, {});

  for (int j = 0; j < window.size; ++j) {
    centre_lags(j, column(window.columns[j]));
    const bool walks = system.random_walk[j] != 0;
    add_multiple(targets_.row(j), lagged_.row(0), walks ? -1 : 0, lagged_.row(1), size);
    double spread = 0;
    for (int lag = 0; lag <= lags; ++lag) {
      spread = std::max(spread, dot(lagged_.row(lag), lagged_.row(lag), size));
      if (lag > 0) std::copy_n(lagged_.row(lag), size, terms_.row(j * lags + lag - 1));
    }
    const double rss = std::max(autoregress(own_errors_.row(j)), kLeastErrorShare * spread);
    Prior& prior = priors_[j];
    double mean = prior.shift;
    for (int s = 0; s < window.seasons; ++s) mean += means(j, 0)[s] * in_season_[s] / size;
    if (!is_constant(spread, mean, size)) prior.scale = std::sqrt((size - lags - intercepts) / rss);
    if (walks && batch_.sum_looseness > 0) {
      prior.sum_weight = prior.scale * mean / batch_.sum_looseness;
    }
    whiten(prior, terms_.row(j * lags), terms_.stride(), size);
  }
  if (system.direct == kNoDirectSeries) return;
  centre_lags(window.size, column(system.direct));
  autoregress(own_errors_.row(window.size));
}

void MinnesotaDesign::centre_lags(int series, const double* values) {
  const int size = lagged_.columns(), seasons = system_.window.seasons;
  const double shift = priors_[series].shift = values[rows_[0]];
  for (int lag = 0; lag <= batch_.lags; ++lag) {
    double *cells = lagged_.row(lag), *mean = means(series, lag);
    if (system_.window.gap_count == 0) {
      const double* from = values + rows_[0] - lag;
      for (int t = 0; t < size; ++t) cells[t] = from[t] - shift;
    } else {
      for (int t = 0; t < size; ++t) cells[t] = values[rows_[t] - lag] - shift;
    }
    if (seasons == 1) {
      Lanes sums{};
      for (int t = 0; t < size; t += kLanes) sums += load(cells + t);
      const double overall = mean[0] = sum_of_lanes(sums) / size;
      for (int t = 0; t < size; ++t) cells[t] -= overall;
      continue;
    }
    std::fill_n(mean, seasons, 0.0);
    for (int t = 0; t < size; ++t) mean[rows_[t] % seasons] += cells[t];
    for (int s = 0; s < seasons; ++s) mean[s] /= std::max(in_season_[s], 1);
    for (int t = 0; t < size; ++t) cells[t] -= mean[rows_[t] % seasons];
  }
}

// By modified Gram-Schmidt, which spoils `lagged_`. Returns the RSS.
double MinnesotaDesign::autoregress(double* errors) {
  const int size = lagged_.columns();
  double spread = 0;
  for (int lag = batch_.lags; lag > 0; --lag) {
    const double* direction = lagged_.row(lag);
    const double squares = dot(direction, direction, size);
    spread = std::max(spread, squares);
    if (is_spanned(squares, spread)) continue;
    for (int other = 0; other < lag; ++other) {
      double* cells = lagged_.row(other);
      add_multiple(cells, cells, -dot(direction, cells, size) / squares, direction, size);
    }
  }
  std::copy_n(lagged_.row(0), size, errors);
  return dot(errors, errors, size);
}

// The precision is D (I + u u') D, where lag l has l / scale in D and sum_weight / l in u.
void MinnesotaDesign::whiten(const Prior& prior, double* lags, std::ptrdiff_t stride,
                             int size) const {
  double length = 0;  // of u, squared
  for (int lag = 1; lag <= batch_.lags; ++lag) {
    const double factor = prior.scale / lag;
    double* cells = lags + (lag - 1) * stride;
    for (int t = 0; t < size; ++t) cells[t] *= factor;
    length += prior.sum_weight * prior.sum_weight / (lag * lag);
  }
  if (length == 0) return;
  const double shrink =
      prior.sum_weight * prior.sum_weight * (1 - 1 / std::sqrt(1 + length)) / length;
  for (int t = 0; t < size; ++t) {
    double along = 0;
    for (int lag = 1; lag <= batch_.lags; ++lag) along += lags[(lag - 1) * stride + t] / lag;
    for (int lag = 1; lag <= batch_.lags; ++lag)
      lags[(lag - 1) * stride + t] -= shrink * along / lag;
  }
}

double MinnesotaDesign::value(int series, int row, const double* forecasts) const {
  const SystemWindow& window = system_.window;
  return row <= window.last ? column(window.columns[series])[row]
                            : forecasts[(row - window.last - 1) * window.size + series];
}

void MinnesotaDesign::terms_at(int row, const double* forecasts, double* terms) const {
  const int season = row % system_.window.seasons;
  for (int j = 0; j < system_.window.size; ++j, terms += batch_.lags) {
    for (int lag = 1; lag <= batch_.lags; ++lag) {
      terms[lag - 1] = value(j, row - lag, forecasts) - priors_[j].shift - means(j, lag)[season];
    }
    whiten(priors_[j], terms, 1, 1);
  }
}

double MinnesotaDesign::prior_forecast(int series, int row, const double* forecasts) const {
  const int season = row % system_.window.seasons;
  const double mean = means(series, 0)[season];
  if (system_.random_walk[series] == 0) return priors_[series].shift + mean;
  return value(series, row - 1, forecasts) + (mean - means(series, 1)[season]);
}

}  // namespace aggcast::kernels::cpu
