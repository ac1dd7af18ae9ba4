#include "host/strategies/forward.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/models/fed_step.hpp"
#include "host/plan/transform_choice.hpp"
#include "host/strategies/assumed.hpp"
#include "host/strategies/level_errors.hpp"

namespace aggcast {
namespace {

// `inputs` are the equation, and then a path for each of `fed`, which is ascending.
void add_later_terms(const PanelData& panel, std::span<const Variable> fed,
                     std::span<const Paths* const> inputs, Row origin, Paths& out) {
  const Paths& known = *inputs[0];
  const FittedEquation* equation = known.equation(origin);
  std::map<std::size_t, LevelPath> feeds;
  const auto forecast_of = [&](Variable variable, int step, int for_step) {
    if (variable.series == out.variable().series) return out.value(origin, step);
    const std::size_t index =
        std::ranges::lower_bound(fed, variable.series, {}, &Variable::series) - fed.begin();
    const Paths& feeder = *inputs[index + 1];
    auto feed = feeds.find(index);
    if (feed == feeds.end()) feed = feeds.emplace(index, feeder.around(panel, origin)).first;
    const double value = feed->second.measure(Measure::transformed, variable.transform, step);
    if (std::isfinite(value)) return value;
    const Fault* fault = feeder.fault(origin, step);
    out.fail(origin, for_step,
             fault != nullptr
                 ? *fault
                 : Fault{fmt::format("the forecast of \"{}\" has no value under {}",
                                     panel.name(variable.series), name_of(variable.transform))});
    return kMissing;
  };
  for (const int step : out.schedule().steps) {
    double value = known.value(origin, step);
    if (equation == nullptr || is_missing(value)) {
      out.fail(origin, step, *known.fault(origin, step));
      continue;
    }
    for (const FittedEquation::Term& term : equation->terms) {
      const int from = fed_step(term, step);
      if (from > 0) value += term.coefficient * forecast_of(term.variable, from, step);
    }
    out.set(origin, step, value);
  }
}

// For a series whose transform the window's tests chose.
void restate_in_levels(const PanelData& panel, Transform transform, Row origin, Paths& out) {
  LevelPath path = out.around(panel, origin);
  std::vector<double> values;
  for (const int step : out.schedule().steps) values.push_back(out.value(origin, step));
  path.set_forecasts(Measure::transformed, transform, values);
  for (const int step : out.schedule().steps) out.set(origin, step, path.level(step));
  if (out.residuals(origin) == nullptr) return;
  Paths as_fitted({out.variable().series, transform}, {origin, origin, {1}});
  as_fitted.set_residuals(origin, *out.residuals(origin));
  if (auto errors = errors_under(Transform::none, panel, as_fitted, origin)) {
    out.set_residuals(origin, *std::move(errors));
  }
}

}  // namespace

Node run_forward(Planner& planner, const Target& target, const ModelRequests& equation,
                 FitRequest request, const Schedule& schedule,
                 const std::function<const Strategy&(SeriesId)>& feeder_of) {
  const Variable variable = request.target;
  std::vector<Variable> fed = request.predictors;
  std::ranges::sort(fed);
  fed.erase(std::unique(fed.begin(), fed.end()), fed.end());

  std::vector<Node> inputs = {equation.fit(planner, target, std::move(request), schedule, false)};
  for (const auto [series, transform] : fed) {
    inputs.push_back(
        plan_assuming(feeder_of(series), planner, {target, series, schedule, transform}).total);
  }
  std::shared_ptr<const TransformChoice> tests;
  if (equation.is_automatic(target, variable.series)) {
    tests = std::make_shared<TransformChoice>(target.panel, variable.series, planner.treatment());
  }
  const auto step = [&panel = target.panel, fed, tests, treatment = planner.treatment()](
                        std::span<const Paths* const> paths, Paths& out) {
    for (Row origin = out.schedule().first; origin <= out.schedule().last; ++origin) {
      if (treatment.has_own_histories()) out.fill_history(origin, paths[0]->around(panel, origin));
      if (const Residuals* errors = paths[0]->residuals(origin)) out.set_residuals(origin, *errors);
      add_later_terms(panel, fed, paths, origin, out);
      if (!tests) continue;
      restate_in_levels(panel, tests->at(origin), origin, out);
    }
  };
  return planner.derive(variable, schedule, std::move(inputs), step);
}

}  // namespace aggcast
