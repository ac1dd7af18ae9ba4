#include "host/data/seasonal.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "host/data/quartiles.hpp"

namespace aggcast {
namespace {

// A year's weight, against that of the year nearer to the date. Of equals, the first is taken.
constexpr std::array kDiscounts = {0.8, 1.0, 0.9, 0.65, 0.5};
// In interquartile ranges around a season's median. Normal values stay within 2.
constexpr double kFarthest = 3;

// The centred mean over a year. The ends repeat the nearest that there is.
std::vector<double> year_means(std::span<const double> values, int period) {
  const int half = period / 2, last = count(values) - 1 - half;
  std::vector<double> means(values.size());
  for (int row = half; row <= last; ++row) {
    double sum = (values[row - half] + values[row + half]) / 2;
    for (int other = row - half + 1; other < row + half; ++other) sum += values[other];
    means[row] = sum / period;
  }
  std::fill_n(means.begin(), half, means[half]);
  std::fill_n(means.rbegin(), half, means[last]);
  return means;
}

// Of forecasting each value by the discounted mean of its season's earlier ones.
double squared_errors(std::span<const double> values, int period, double discount) {
  double squares = 0;
  for (int season = 0; season < period; ++season) {
    double sum = 0, weight = 0;
    for (int row = season; row < count(values); row += period) {
      if (!is_missing(values[row])) {
        if (weight > 0) squares += (values[row] - sum / weight) * (values[row] - sum / weight);
        sum += values[row];
        ++weight;
      }
      sum *= discount;
      weight *= discount;
    }
  }
  return squares;
}

// Within two years they all tie, and round-off must not choose.
double best_discount(std::span<const double> values, int period) {
  constexpr double kTie = 1e-9;
  double best = kDiscounts[0], least = HUGE_VAL;
  for (const double discount : kDiscounts) {
    const double errors = squared_errors(values, period, discount);
    if (errors >= least * (1 - kTie)) continue;
    least = errors;
    best = discount;
  }
  return best;
}

}  // namespace

SeasonalFit::SeasonalFit(std::span<const double> values, int periods_per_year)
    : period_(periods_per_year) {
  if (period_ == 1) return;
  const std::vector<double> medians = season_medians(values, period_);
  if (medians.empty()) return;
  std::vector<double> tamed(values.size());
  for (int row = 0; row < count(values); ++row) tamed[row] = values[row] - medians[row % period_];
  // Prices that are set once a year have no spread, and nothing of them is wild.
  const double range = Quartiles(tamed).range, limit = range > 0 ? kFarthest * range : INFINITY;
  for (int row = 0; row < count(values); ++row) {
    const double rest = is_missing(tamed[row]) ? 0 : std::clamp(tamed[row], -limit, limit);
    tamed[row] = medians[row % period_] + rest;
  }
  detrended_ = year_means(tamed, period_);
  for (int row = 0; row < count(values); ++row) {
    detrended_[row] = is_missing(values[row]) ? kMissing : tamed[row] - detrended_[row];
  }
}

bool SeasonalFit::is_significant() const {
  if (!can_be_fitted()) return false;
  std::vector<std::pair<double, int>> ranked;
  for (int row = 0; row < count(detrended_); ++row) {
    if (!is_missing(detrended_[row])) ranked.emplace_back(detrended_[row], row % period_);
  }
  std::ranges::sort(ranked);
  const double middle = (count(ranked) - 1) / 2.0;
  std::vector<double> sums(period_), sizes(period_);
  double squares = 0;
  for (int first = 0, end = 0; first < count(ranked); first = end) {
    while (end < count(ranked) && ranked[end].first == ranked[first].first) ++end;
    const double rank = (first + end - 1) / 2.0 - middle;
    for (int tied = first; tied < end; ++tied) {
      sums[ranked[tied].second] += rank;
      ++sizes[ranked[tied].second];
      squares += rank * rank;
    }
  }
  double between = 0;
  for (int season = 0; season < period_; ++season) {
    between += sums[season] * sums[season] / sizes[season];
  }
  // Chi-squared with 11 or 3 degrees of freedom.
  const double critical = period_ == 12 ? 24.725 : 11.345;
  return (count(ranked) - 1) * between > critical * squares;
}

std::vector<double> SeasonalFit::pattern() const {
  const int rows = count(detrended_);
  const double discount = best_discount(detrended_, period_);
  // Each season's discounted sums, of the years before and then of those after.
  std::vector<double> sums(rows), weights(rows);
  for (const bool forward : {true, false}) {
    std::vector<double> sum(period_), weight(period_);
    for (int step = 0; step < rows; ++step) {
      const int row = forward ? step : rows - 1 - step, season = row % period_;
      const double own = is_missing(detrended_[row]) ? 0 : 1, value = own > 0 ? detrended_[row] : 0;
      sum[season] *= discount;
      weight[season] *= discount;
      sums[row] += sum[season] + (forward ? value : 0);
      weights[row] += weight[season] + (forward ? own : 0);
      sum[season] += value;
      weight[season] += own;
    }
  }
  std::vector<double> pattern(rows);
  std::ranges::transform(sums, weights, pattern.begin(), std::divides());
  std::vector<double> next(pattern.end() - period_, pattern.end());
  const double mean = std::accumulate(next.begin(), next.end(), 0.0) / period_;
  std::ranges::transform(pattern, year_means(pattern, period_), pattern.begin(), std::minus());
  for (const double value : next) pattern.push_back(value - mean);
  return pattern;
}

}  // namespace aggcast
