// Runs a selected equation forward on the predictors' own forecasts.
#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/text.hpp"
#include "host/models/bridge_equation.hpp"
#include "host/strategies/assigned_models.hpp"
#include "host/strategies/forward.hpp"
#include "host/strategies/user_models.hpp"

namespace aggcast {
namespace {

constexpr std::string_view kUsage =
    "bridge takes a selector, one model for all predictors, then any for some of them.\n"
    "For example: bridge(lasso(lags=12, x_lags=3), ets, energy: ar)";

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
    FitRequest request = equation_.request(subject);
    request.model = bridge_;
    request.model_key = "bridge(" + request.model_key + ")";
    request.wants_residuals = false;
    // A list names a leading component itself, and the equation holds its twin.
    const auto as_named = [&](SeriesId series) {
      return target.panel.series[series].twin_of.value_or(series);
    };
    std::vector<SeriesId> named = {subject.series};
    for (const Variable predictor : request.predictors) named.push_back(as_named(predictor.series));
    const auto model_of = feeders_.assign(target, named, AssignedModels::Role::predictor);
    return {run_forward(
        planner, target, equation_, std::move(request), subject.schedule.with_every_step(),
        [&](SeriesId series) -> const Strategy& { return *model_of[as_named(series)]; })};
  }

 private:
  ModelRequests equation_of(const Spec::Argument& argument, const CommonKeys& common) {
    if (!argument.series.empty()) refuse("{}: {}", place_, kUsage);
    if (find_user_model(argument.value.name, common.user_models) != nullptr) {
      refuse_selector(argument.value.name);
    }
    const int index = require_name(place_, "model", argument.value.name, spec_names());
    if (index >= count(model_registry())) refuse_selector(argument.value.name);
    for (const Spec::Argument& setting : argument.value.arguments) {
      if (!equal_ignoring_case(setting.key, "multistep")) continue;
      refuse("{}: a bridge is always run forward, so its selector takes no multistep.", place_);
    }
    ModelRequests requests(place_, model_registry()[index], argument.value, common);
    const auto selector = std::dynamic_pointer_cast<const Selector>(requests.model());
    if (!selector) refuse_selector(argument.value.name);
    if (selector->settings().x_ahead) {
      refuse("{}: a bridge has the predictors' current values already.\nLeave out x_ahead.",
             place_);
    }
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
