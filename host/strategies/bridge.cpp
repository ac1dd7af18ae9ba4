// Runs a selected equation forward on the predictors' own forecasts.
#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/text.hpp"
#include "host/data/unit_roots.hpp"
#include "host/models/bridge_equation.hpp"
#include "host/strategies/assigned_models.hpp"
#include "host/strategies/single_model.hpp"

namespace aggcast {
namespace {

constexpr std::string_view kUsage =
    "bridge takes a selector, one model for all predictors, then any for some of them.\n"
    "For example: bridge(lasso(lags=12, x_lags=3), ets, energy: ar)";

// `inputs` are the equation, and then a path for each of `fed`, which is ascending.
void run_forward(const PanelData& panel, std::span<const Variable> fed,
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
      if (term.lag < step)
        value += term.coefficient * forecast_of(term.variable, step - term.lag, step);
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
}

class Bridge final : public Strategy {
 public:
  Bridge(const Spec& spec, const KeyValues& keys, const CommonKeys& common)
      : place_(keys.place()),
        feeders_(place_, spec, common, kUsage, 1),
        equation_(
            equation_of(*std::ranges::find(spec.arguments, "", &Spec::Argument::key), common)) {}

  Planned plan(Planner& planner, const Subject& subject) const override {
    require_forecast(place_, "bridge", subject);
    const Target& target = subject.target;
    const Schedule schedule = subject.schedule.with_every_step();
    FitRequest request = equation_.request(subject);
    request.model = bridge_;
    request.model_key = "bridge(" + request.model_key + ")";
    request.wants_residuals = false;
    const Variable variable = request.target;
    std::vector<Variable> fed = request.predictors;
    std::ranges::sort(fed);
    fed.erase(std::unique(fed.begin(), fed.end()), fed.end());

    std::vector<SeriesId> named = {subject.series};
    for (const Variable predictor : fed) named.push_back(predictor.series);
    const auto model_of = feeders_.assign(target, named, "predictor");
    std::vector<Node> inputs = {
        equation_.fit(planner, target, std::move(request), schedule, false)};
    for (const auto [series, transform] : fed) {
      inputs.push_back(
          model_of[series]->plan(planner, {target, series, schedule, transform}).total);
    }
    std::shared_ptr<const UnitRootTests> tests;
    if (equation_.is_automatic(target, subject.series)) {
      tests = std::make_shared<UnitRootTests>(target.panel.levels(subject.series),
                                              planner.treatment().excluded);
    }
    const auto step = [&panel = target.panel, fed, tests, treatment = planner.treatment()](
                          std::span<const Paths* const> paths, Paths& out) {
      for (Row origin = out.schedule().first; origin <= out.schedule().last; ++origin) {
        if (treatment.has_own_histories())
          out.fill_history(origin, paths[0]->around(panel, origin));
        run_forward(panel, fed, paths, origin, out);
        if (!tests) continue;
        restate_in_levels(panel, tests->choose(treatment.first_row(origin), origin), origin, out);
      }
    };
    return {planner.derive(variable, schedule, std::move(inputs), step)};
  }

 private:
  ModelRequests equation_of(const Spec::Argument& argument, const CommonKeys& common) {
    if (!argument.series.empty()) refuse("{}: {}", place_, kUsage);
    const int index = require_name(place_, "model", argument.value.name, spec_names());
    if (index >= count(model_registry())) refuse_selector(argument.value.name);
    for (const Spec::Argument& setting : argument.value.arguments) {
      if (!equal_ignoring_case(setting.key, "multistep")) continue;
      refuse("{}: a bridge is always run forward, so its selector takes no multistep.", place_);
    }
    ModelRequests requests(place_, model_registry()[index], argument.value, common);
    const auto selector = std::dynamic_pointer_cast<const Selector>(requests.model());
    if (!selector) refuse_selector(argument.value.name);
    if (!selector->uses_predictors()) {
      refuse(
          "{}: with x_lags=0 the bridge has no predictors.\nx_lags=1 gives it their current "
          "values.",
          place_);
    }
    bridge_ = std::make_shared<BridgeEquation>(selector);
    return requests;
  }

  [[noreturn]] void refuse_selector(const std::string& name) const {
    refuse("{}: {} does not select variables, and {}", place_, name, kUsage);
  }

  std::string place_;
  AssignedModels feeders_;
  std::shared_ptr<const Model> bridge_;
  ModelRequests equation_;
};

}  // namespace

StrategyEntry bridge_entry() {
  return {.name = "bridge",
          .usage = "bridge(SELECTOR, SPEC, LIST: SPEC, ...)",
          .summary =
              "a selected equation in own lags and the components' current and lagged values, "
              "run forward on their forecasts",
          .source = "Prince, Marçal and Valls Pereira (2022), equation 10",
          .make = [](const Spec& spec, const KeyValues& keys,
                     const CommonKeys& common) -> std::unique_ptr<Strategy> {
            return std::make_unique<Bridge>(spec, keys, common);
          }};
}

}  // namespace aggcast
