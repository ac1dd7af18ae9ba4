#include "host/models/excluded_gaps.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/core/numbers.hpp"

namespace aggcast {

std::optional<Row> usable_despite_gaps(const View& view, const Window& window, Column column,
                                       int lags) {
  Row since = view.complete_since(column, window.origin);
  if (window.origin - since + 1 < std::max(lags, 1)) return std::nullopt;
  Window earlier = window;
  while (const RowSpan* period = period_holding(window.excluded, since - 1)) {
    earlier.origin = period->first - 1;
    since = view.complete_since(column, earlier.origin);
  }
  return has_gap(view, earlier, column) ? std::nullopt : std::optional(since);
}

Fault all_excluded(const View& view, const Window& window) {
  return {fmt::format("--exclude leaves no value of \"{}\" in the window",
                      view.info(window.target).name)};
}

void splice(const View& view, const Window& window, Row first, std::span<double> values) {
  const Transform transform = view.info(window.target).variable.transform;
  if (order_of(transform) > 0 || !is_autocorrelated(values)) return;
  const bool by_ratio = !takes_log(transform) &&
                        std::ranges::none_of(values, [](double value) { return value <= 0; });
  const auto change = [&](int from, int to) {
    return by_ratio ? values[to] / values[from] : values[to] - values[from];
  };
  const int year = view.calendar().periods_per_year();
  for (const RowSpan period : window.excluded) {
    int before = period.first - 1 - first, after = period.last + 1 - first;
    if (before < 0 || after >= count(values)) continue;
    while (before > 0 && is_missing(values[before])) --before;
    while (after + 1 < count(values) && is_missing(values[after])) ++after;
    const double actual = change(before, after);
    if (is_missing(actual)) continue;
    double usual = kMissing;
    for (int back = year; back <= before && is_missing(usual); back += year) {
      if (after - back <= before) usual = change(before - back, after - back);
    }
    if (is_missing(usual)) usual = by_ratio ? 1 : 0;
    for (double& value : values.first(before + 1)) {
      value = by_ratio ? value * (actual / usual) : value + (actual - usual);
    }
  }
}

bool is_autocorrelated(std::span<const double> values) {
  constexpr double kPersistent = 0.8;
  const auto latest = std::find_if_not(values.rbegin(), values.rend(), is_missing);
  if (latest == values.rend()) return false;
  const double shift = *latest;
  double mean = 0, known = 0, squares = 0, products = 0;
  for (const double value : values) {
    if (!is_missing(value)) mean += (value - shift - mean) / ++known;
  }
  double before = 0;
  for (const double value : values) {
    const double deviation = is_missing(value) ? 0 : value - shift - mean;
    squares += deviation * deviation;
    products += deviation * before;
    before = deviation;
  }
  return products > kPersistent * squares;
}

}  // namespace aggcast
