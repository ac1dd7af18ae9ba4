#include "host/evaluate/outcomes.hpp"

namespace aggcast {
namespace {

// Forecasts from `paths`, or without them the published values.
Grid measured(const Question& question, Measure measure, SeriesId series, const Paths* paths) {
  const PanelData& panel = question.target.panel;
  const Schedule& schedule = question.schedule;
  const bool undefined = is_growth_rate(measure) && !has_growth(panel, series);
  Grid grid;
  grid.reserve(schedule.origins() * schedule.steps.size());
  for (Row origin = schedule.first; origin <= schedule.last; ++origin) {
    const LevelPath path = paths != nullptr
                               ? paths->around(panel, origin)
                               : LevelPath(panel, series, origin, schedule.steps.back());
    for (const int step : schedule.steps) {
      const double value = path.measure(measure, question.target.transforms[series], step);
      const bool is_unpublished =
          paths == nullptr && panel.series[series].completed == origin + step;
      grid.push_back(std::isfinite(value) && !undefined && !is_unpublished ? value : kMissing);
    }
  }
  return grid;
}

// A rule's weights apply either to levels or to relative changes. For a measure of the other kind
// they are converted at the origin's levels.
void add_weights(const Question& question, Measure measure, Row first, Row origin,
                 std::vector<ComponentOutcome>& components) {
  const Target& target = question.target;
  const Aggregation& aggregation = target.aggregation.value();
  const Transform transform = question.transform();
  const bool as_transformed = measure == Measure::transformed || measure == Measure::horizon_mean;
  const bool relative =
      is_growth_rate(measure) ||
      (as_transformed && (takes_log(transform) || transform == Transform::popdiff));
  const double total = target.panel.levels(target.series)[origin];
  const std::vector<double> levels = aggregation.parts_in(origin);
  const RuleStep step = aggregation.step(first, origin, origin + 1, levels, total);
  for (int part = 0; part < count(components); ++part) {
    ComponentOutcome& component = components[part];
    const double weight = step.terms.empty() ? kMissing : step.terms[part].weight;
    double multiplier = step.terms.empty() ? kMissing : step.terms[part].multiplier;
    bool comparable = !as_transformed || target.transforms[component.series] == transform;
    if (aggregation.total_units() != Units::level || aggregation.part_units(part) != Units::level) {
      multiplier = weight;
      comparable =
          is_growth_rate(measure) || (as_transformed && comparable &&
                                      aggregation.total_units() == aggregation.part_units(part));
    } else if (weight != 0 && relative != step.in_logs) {
      const double size = levels[part] / total;
      multiplier = relative ? multiplier * size : multiplier / size;
    }
    component.weights.push_back(weight);
    component.multipliers.push_back(comparable && std::isfinite(multiplier) ? multiplier
                                                                            : kMissing);
  }
}

}  // namespace

Outcome::Outcome(const Question& asked, Measure unit, std::span<const Planned> planned,
                 const Results& results)
    : question(asked),
      measure(unit),
      actual(measured(asked, unit, asked.target.series, nullptr)),
      planned_(planned),
      results_(results) {
  for (int model = 0; model < count(planned); ++model) {
    forecasts.push_back(measured(question, measure, question.target.series, &paths(model)));
  }
}

std::vector<const Paths*> Outcome::component_paths(int model) const {
  std::vector<const Paths*> parts;
  for (const Node node : planned_[model].components) parts.push_back(&results_.paths[node]);
  return parts;
}

std::vector<ComponentOutcome> Outcome::outcomes_of(std::span<const Node> nodes) const {
  std::vector<ComponentOutcome> components;
  for (const Node node : nodes) {
    const Paths& part = results_.paths[node];
    const SeriesId series = part.variable().series;
    components.push_back({series, measured(question, measure, series, &part),
                          measured(question, measure, series, nullptr)});
  }
  return components;
}

std::vector<ComponentOutcome> Outcome::subtotals(int model) const {
  return outcomes_of(planned_[model].subtotals);
}

std::vector<ComponentOutcome> Outcome::components(int model) const {
  std::vector<ComponentOutcome> components = outcomes_of(planned_[model].components);
  if (components.empty()) return components;
  for (int part = 0; part < count(planned_[model].weights); ++part) {
    const Paths& weights = results_.paths[planned_[model].weights[part]];
    for_each_cell(question.schedule, [&](int /*cell*/, Row origin, int step) {
      components[part].forecast_weights.push_back(weights.value(origin, step));
    });
  }
  for (Row origin = question.schedule.first; origin <= question.schedule.last; ++origin) {
    add_weights(question, measure, question.treatment.first_row(origin), origin, components);
  }
  return components;
}

}  // namespace aggcast
