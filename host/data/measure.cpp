#include "host/data/measure.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/core/numbers.hpp"

namespace aggcast {
namespace {

// Growth from zero, or across it, is undefined.
double growth(double now, double before) {
  return before != 0 && now / before >= 0 ? (now - before) / before : kMissing;
}

}  // namespace

std::span<const std::string> measure_names() {
  static const std::array<std::string, 7> names = {
      "transformed", "level", "pop", "annualised", "yoy", "annual", "horizon-mean"};
  return names;
}

const std::string& name_of(Measure measure) { return measure_names()[static_cast<int>(measure)]; }

bool is_growth_rate(Measure measure) {
  return measure >= Measure::pop && measure <= Measure::annual;
}

bool changes_sign(std::span<const double> levels) {
  return std::ranges::any_of(levels, [](double level) { return level < 0; }) &&
         std::ranges::any_of(levels, [](double level) { return level > 0; });
}

bool has_growth(const PanelData& panel, SeriesId series) {
  return panel.series[series].units != Units::level || !changes_sign(panel.levels(series));
}

LevelPath::LevelPath(const PanelData& panel, SeriesId series, Row origin, int steps)
    : per_year_(panel.calendar.periods_per_year()),
      history_(2 * per_year_),
      units_(panel.series[series].units),
      levels_(history_ + 1 + steps, kMissing) {
  const auto published = panel.levels(series);
  const int last = std::min(steps, panel.rows - 1 - origin);
  for (int step = std::max(-history_, -origin); step <= last; ++step) {
    set_level(step, published[origin + step]);
  }
  if (units_ == Units::level) return;
  const auto known = published.first(origin + 1);
  const auto start = static_cast<Row>(std::ranges::find_if_not(known, is_missing) - known.begin());
  base_step_ = std::max(start - 1 - origin, -history_);
  for (Row row = start; row <= origin + base_step_; ++row)
    base_ *= growth_factor(units_, known[row]);
}

bool LevelPath::needs_index(Measure measure) const {
  return units_ != Units::level && (measure == Measure::level || is_growth_rate(measure));
}

// It starts no earlier than the measure needs, since nothing can be chained across a gap.
LevelPath LevelPath::index_for(Measure measure, int step) const {
  const int periods = measure == Measure::annual ? 2 * per_year_ - 1
                      : measure == Measure::yoy  ? per_year_
                                                 : 1;
  const int first = measure == Measure::level ? base_step_ : step - periods;
  LevelPath index = *this;
  index.units_ = Units::level;
  index.set_level(first, measure == Measure::level ? base_ : 1);
  for (int each = first + 1; each <= step; ++each) {
    index.set_level(each, index.level(each - 1) * growth_factor(units_, level(each)));
  }
  return index;
}

void LevelPath::set_forecasts(Measure measure, Transform transform,
                              std::span<const double> values) {
  forecast_measure_ = measure;
  forecast_transform_ = transform;
  forecasts_ = values;
  for (int step = 1; step <= count(values); ++step) set_level(step, level_of_forecast(step));
}

double LevelPath::level_of_forecast(int step) const {
  double value = forecasts_[step - 1];
  if (needs_index(forecast_measure_)) {
    const LevelPath index = index_for(forecast_measure_, step);
    return rate_of(units_, index.level_of_forecast(step) / index.level(step - 1));
  }
  switch (forecast_measure_) {
    case Measure::transformed: break;
    case Measure::level: return value;
    case Measure::pop: return level(step - 1) * (1 + value / 100);
    case Measure::annualised:
      return level(step - 1) * std::exp(std::log1p(value / 100) / per_year_);
    case Measure::yoy: return level(step - per_year_) * (1 + value / 100);
    case Measure::annual:
      return year_total(step - per_year_) * (1 + value / 100) - year_total(step - 1) +
             level(step - per_year_);
    case Measure::horizon_mean:
      if (step > 1) value += (step - 1) * (value - forecasts_[step - 2]);
  }
  return undo(forecast_transform_, value, level(step - 1), level(step - 2));
}

double LevelPath::transformed(Transform transform, int step) const {
  // As forecast: a round trip through the levels would add rounding, and need the earlier steps.
  if (forecast_measure_ == Measure::transformed && transform == forecast_transform_ &&
      !forecasts_.empty()) {
    return forecasts_[step - 1];
  }
  return apply(transform, {level(step), level(step - 1), level(step - 2)});
}

double LevelPath::year_total(int last_step) const {
  double total = 0;
  for (int back = 0; back < per_year_; ++back) total += level(last_step - back);
  return total;
}

double LevelPath::measure(Measure measure, Transform transform, int step) const {
  if (measure == forecast_measure_ && transform == forecast_transform_ && step > 0 &&
      !forecasts_.empty()) {
    return forecasts_[step - 1];
  }
  // As published, without a round trip.
  if (measure == Measure::pop && units_ == Units::pop) return level(step);
  if (needs_index(measure)) return index_for(measure, step).measure(measure, transform, step);
  switch (measure) {
    case Measure::transformed: return transformed(transform, step);
    case Measure::level: return level(step);
    case Measure::pop: return 100 * growth(level(step), level(step - 1));
    case Measure::annualised:
      return 100 * std::expm1(per_year_ * std::log1p(growth(level(step), level(step - 1))));
    case Measure::yoy: return 100 * growth(level(step), level(step - per_year_));
    case Measure::annual: return 100 * growth(year_total(step), year_total(step - per_year_));
    case Measure::horizon_mean: break;
  }
  double total = 0;
  for (int earlier = 1; earlier <= step; ++earlier) total += transformed(transform, earlier);
  return total / step;
}

}  // namespace aggcast
