#include "host/evaluate/series_bands.hpp"

#include <algorithm>

namespace aggcast {
namespace {

// Where a series is modelled in logarithms, errors in its level and growth are taken as ratios.
std::optional<double> floor_of(const Outcome& outcome, int model, SeriesId series) {
  const Target& target = outcome.question.target;
  const Transform transform = target.transforms[series];
  const bool is_rate = target.panel.series[series].units != Units::level;
  std::vector<const Paths*> fits = outcome.component_paths(model);
  if (fits.empty()) fits.push_back(&outcome.paths(model));
  const bool has_logs = std::ranges::all_of(
      fits, [&](const Paths* fit) { return takes_log(fit->variable().transform); });
  const bool is_relative = is_rate || has_logs || takes_log(transform) ||
                           transform == Transform::popdiff || target.is_automatic(series);
  if (!is_relative) return std::nullopt;
  if (is_growth_rate(outcome.measure)) return -100;
  if (outcome.measure == Measure::level || (transform == Transform::none && !is_rate)) return 0;
  return std::nullopt;
}

TrackRecord record_of_no_change(const Outcome& outcome, SeriesId series, const Schedule& schedule) {
  const Target& target = outcome.question.target;
  TrackRecord record{series, schedule};
  for (Row origin = schedule.first; origin <= schedule.last; ++origin) {
    const LevelPath published(target.panel, series, origin, schedule.steps.back());
    LevelPath flat = published;
    for (const int step : schedule.steps) {
      flat.set_level(step, flat.level(0));
      record.forecast.push_back(flat.measure(outcome.measure, target.transforms[series], step));
      record.actual.push_back(published.measure(outcome.measure, target.transforms[series], step));
    }
  }
  return record;
}

}  // namespace

SeriesBands::SeriesBands(const PastErrors& errors, const Outcome& outcome, int model,
                         const TrackRecord& made)
    : cells(made.forecast.size()),
      errors_(errors),
      outcome_(outcome),
      made_(made),
      floor_(floor_of(outcome, model, made.series)) {}

void SeriesBands::fill_from(const TrackRecord& known) { fill(known, false); }

void SeriesBands::stretch_from(const TrackRecord& known) {
  if (lacking) fill(known, true);
}

void SeriesBands::stretch_from_no_change() {
  if (!lacking) return;
  const Schedule schedule{errors_.first_origin(), lacking->last, made_.schedule.steps};
  borrowed = fill(record_of_no_change(outcome_, made_.series, schedule.with_every_step()), true);
}

std::optional<RowSpan> SeriesBands::fill(const TrackRecord& known, bool stretches) {
  std::optional<RowSpan> served;
  lacking.reset();
  for_each_cell(made_.schedule, [&](int cell, Row origin, int step) {
    const double forecast = made_.forecast[cell];
    if (is_missing(forecast) || !cells[cell].half_widths.empty()) return;
    const std::optional<double> floor = floor_ && forecast > *floor_ ? floor_ : std::nullopt;
    cells[cell] = stretches ? errors_.stretched_band(known, outcome_.measure, origin, step, floor)
                            : errors_.band(known, origin, step, floor);
    std::optional<RowSpan>& origins = cells[cell].half_widths.empty() ? lacking : served;
    origins = RowSpan{origins ? origins->first : origin, origin};
  });
  return served;
}

}  // namespace aggcast
