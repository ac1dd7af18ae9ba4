#include "host/evaluate/past_errors.hpp"

#include <algorithm>
#include <cmath>

#include "host/data/exclusion.hpp"
#include "host/data/observations.hpp"

namespace aggcast {
namespace {

constexpr int kYears = 6, kFewestPeriods = 20;
constexpr int kHalvings = 2;     // of the weights, over those years
constexpr int kSpareErrors = 5;  // a step needs this many more errors than its length

std::vector<double> weights_by_age(const Calendar& calendar) {
  std::vector<double> weights(std::max(kYears * calendar.periods_per_year(), kFewestPeriods));
  for (int age = 0; age < count(weights); ++age) {
    weights[age] = std::exp2(-1.0 * kHalvings * age / count(weights));
  }
  return weights;
}

}  // namespace

void TrackRecord::append(const TrackRecord& later) {
  schedule.last = later.schedule.last;
  forecast.insert(forecast.end(), later.forecast.begin(), later.forecast.end());
  actual.insert(actual.end(), later.actual.begin(), later.actual.end());
}

PastErrors::PastErrors(const Question& question, std::span<const double> levels)
    : question_(question),
      start_(observed_span(question.target.panel.levels(question.target.series)).first),
      weights_(weights_by_age(question.target.panel.calendar)),
      spread_(levels, count(weights_)) {}

bool PastErrors::is_excluded(Row row) const {
  return touches(question_.treatment.excluded, row, row);
}

// A model fitted on under a third of the origin's data says little about its errors now.
Row PastErrors::first_long_window(Row origin) const {
  return start_ + std::max(origin - std::max(question_.treatment.first_row(origin), start_), 0) / 3;
}

Row PastErrors::first_origin() const {
  const Schedule& schedule = question_.schedule;
  Row date = schedule.first + 1;
  for (int age = 0; age < count(weights_) && date > 0;) {
    if (!is_excluded(--date)) ++age;
  }
  return std::min(std::max(date - schedule.steps.back(), first_long_window(schedule.first)),
                  schedule.first);
}

Band PastErrors::band(const TrackRecord& record, Row origin, int step,
                      std::optional<double> floor) const {
  const std::vector<int>& steps = record.schedule.steps;
  const auto k = static_cast<int>(std::ranges::lower_bound(steps, step) - steps.begin());
  const Row first = std::max(first_long_window(origin), record.schedule.first);
  // A backtest's record has outcomes that a late series had not published at the origin.
  const Row known =
      origin + std::min(question_.target.panel.series[record.series].lead.value_or(0), 0);
  std::vector<int> cells;
  std::vector<WeightedError> errors;
  cells.reserve(weights_.size());
  errors.reserve(weights_.size());
  int age = 0;
  for (Row made = origin - step; made >= first && age < count(weights_); --made) {
    if (is_excluded(made + step)) continue;
    const double weight = weights_[age++];
    const int cell = (made - record.schedule.first) * count(steps) + k;
    const double error = record.actual[cell] - record.forecast[cell];
    if (is_missing(error) || is_excluded(made) || made + step > known) continue;
    if (floor && std::min(record.actual[cell], record.forecast[cell]) <= *floor) floor.reset();
    cells.push_back(cell);
    errors.push_back({std::abs(error), weight});
  }
  if (count(errors) < kSpareErrors + std::min(step, count(weights_) / 2)) return {};
  for (int i = 0; floor && i < count(errors); ++i) {
    const double ratio = (record.actual[cells[i]] - *floor) / (record.forecast[cells[i]] - *floor);
    errors[i].size = std::abs(std::log(ratio));
  }
  return {spread_.half_widths(errors, step), floor};
}

Band PastErrors::stretched_band(const TrackRecord& record, Measure measure, Row origin, int step,
                                std::optional<double> floor) const {
  for (int shorter = step; shorter >= 1; --shorter) {
    Band found = band(record, origin, shorter, floor);
    if (found.half_widths.empty()) continue;
    const double stretch = random_walk_spread(record.series, measure, step) /
                           random_walk_spread(record.series, measure, shorter);
    for (double& width : found.half_widths) width *= std::max(stretch, 1.0);
    return found;
  }
  return {};
}

// The standard deviation of the measure's error, up to a factor, if the level is a random walk.
double PastErrors::random_walk_spread(SeriesId series, Measure measure, int step) const {
  const PanelData& panel = question_.target.panel;
  const int year = panel.calendar.periods_per_year();
  const bool is_change = order_of(question_.target.transforms[series]) > 0 ||
                         panel.series[series].units != Units::level;
  // Of the shock that has been in the level for so many periods.
  const auto effect = [&](int periods) -> double {
    switch (measure) {
      case Measure::level: return 1;
      case Measure::transformed: return !is_change || periods == 1 ? 1 : 0;
      case Measure::pop:
      case Measure::annualised: return periods == 1 ? 1 : 0;
      case Measure::yoy: return periods <= year ? 1 : 0;
      case Measure::annual: return std::max(year - std::abs(periods - year), 0);
      case Measure::horizon_mean: break;
    }
    return (is_change ? 1.0 : periods) / step;
  };
  double variance = 0;
  for (int periods = 1; periods <= step; ++periods) variance += effect(periods) * effect(periods);
  return std::sqrt(variance);
}

}  // namespace aggcast
