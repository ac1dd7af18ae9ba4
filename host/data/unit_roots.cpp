#include "host/data/unit_roots.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "host/core/numbers.hpp"
#include "host/data/exclusion.hpp"

namespace aggcast {
namespace {

constexpr std::array kPlain = {Transform::none, Transform::diff, Transform::diff2};
constexpr std::array kLogged = {Transform::log, Transform::logdiff, Transform::logdiff2};

// `x` is centred.
double kpss(std::span<const double> x) {
  const int n = count(x), lags = static_cast<int>(3 * std::sqrt(n) / 13);
  double sum = 0, squared_sums = 0, long_run = 0;
  for (int t = 0; t < n; ++t) {
    sum += x[t];
    squared_sums += sum * sum;
    double earlier = 0;  // under Bartlett's weights
    for (int lag = 1; lag <= std::min(lags, t); ++lag) earlier += (lags + 1 - lag) * x[t - lag];
    long_run += x[t] * ((lags + 1) * x[t] + 2 * earlier);
  }
  return (lags + 1) * squared_sums / (n * long_run);
}

}  // namespace

UnitRootTests::UnitRootTests(std::span<const double> levels, std::span<const RowSpan> excluded)
    : levels_(levels), excluded_(excluded.begin(), excluded.end()) {
  logs_.reserve(levels.size());
  for (const double level : levels) logs_.push_back(level > 0 ? std::log(level) : kMissing);
}

bool UnitRootTests::takes_logs(Row first, Row last) const {
  return std::none_of(levels_.begin() + std::max(first - 2, 0), levels_.begin() + last + 1,
                      [](double level) { return level <= 0; });
}

double UnitRootTests::statistic(Row first, Row last, int differences) const {
  constexpr double kRoundOff = 1e-13;
  const bool logs = takes_logs(first, last);
  const auto window = (logs ? std::span(logs_) : levels_).subspan(first, last - first + 1);
  std::vector<double> x(window.begin(), window.end());
  double size = logs ? 1 : 0;
  if (differences == 0) blank_out(excluded_, first, x);
  for (const double value : x) size = std::max(size, std::abs(value));
  for (int pass = 0; pass < differences && !x.empty(); ++pass) {
    for (int t = 0; t + 1 < count(x); ++t) x[t] = x[t + 1] - x[t];
    x.pop_back();
    if (pass == 0) blank_out(excluded_, first + 1, x);
  }
  std::erase_if(x, is_missing);
  if (x.empty()) return kMissing;
  const auto [least, most] = std::ranges::minmax(x);
  if (most - least <= kRoundOff * size) return kMissing;
  const double mean = std::accumulate(x.begin(), x.end(), 0.0) / count(x);
  for (double& value : x) value -= mean;
  return kpss(x);
}

Transform UnitRootTests::choose(Row first, Row last) const {
  int differences = 0;
  while (differences < 2 && statistic(first, last, differences) > kKpssCritical) ++differences;
  return (takes_logs(first, last) ? kLogged : kPlain)[differences];
}

Transform without_log(Transform transform) {
  return takes_log(transform) ? kPlain[order_of(transform)] : transform;
}

}  // namespace aggcast
