#include "host/strategies/single_model.hpp"

#include <algorithm>
#include <set>

#include "host/core/errors.hpp"
#include "host/models/user_model.hpp"
#include "host/plan/transform_choice.hpp"
#include "host/strategies/automatic_fits.hpp"
#include "host/strategies/forward.hpp"

namespace aggcast {
namespace {

bool is_part(const Target& target, SeriesId series) {
  return target.aggregation &&
         std::ranges::count(target.aggregation->parts(), series, &SignedSeries::series) > 0;
}

std::vector<int> shifts_read(const PanelData& panel, const FitRequest& request) {
  std::set<int> shifts = {panel.series[request.target.series].shift};
  if (request.model->uses_predictors()) {
    for (const Variable each : request.predictors) shifts.insert(panel.series[each.series].shift);
  }
  return {shifts.begin(), shifts.end()};
}

class SingleModel final : public Strategy {
 public:
  explicit SingleModel(ModelRequests requests) : requests_(std::move(requests)) {}

  Planned plan(Planner& planner, const Subject& subject) const override {
    FitRequest request = requests_.request(subject);
    const Target& target = subject.target;
    if (subject.wants_equation) {
      for_each_variable(request, [&](Variable& variable) {
        if (!requests_.is_automatic(target, variable.series)) return;
        const Row origin = subject.schedule.last;
        variable.transform =
            TransformChoice(target.panel, variable.series, planner.treatment()).at(origin);
      });
      return {planner.fit(std::move(request), subject.schedule)};
    }
    const bool as_wanted = subject.wanted_as == request.target.transform &&
                           !subject.wants_residuals &&
                           !requests_.is_automatic(target, subject.series);
    const Schedule schedule = as_wanted ? subject.schedule : subject.schedule.with_every_step();
    if (const Strategy* feeder = requests_.feeder()) {
      return {run_forward(planner, target, requests_, std::move(request), schedule,
                          [&](SeriesId /*series*/) -> const Strategy& { return *feeder; })};
    }
    return {requests_.fit(planner, target, std::move(request), schedule, true)};
  }

  [[nodiscard]] bool is_system() const override { return requests_.model()->is_system(); }

 private:
  ModelRequests requests_;
};

}  // namespace

KeyValues keys_with_common(const std::string& place, const Spec& spec, std::vector<Key> keys) {
  keys.insert(keys.end(), CommonKeys::keys().begin(), CommonKeys::keys().end());
  return {place, spec, keys};
}

ModelRequests::ModelRequests(const std::string& place, const ModelEntry& entry, const Spec& spec,
                             const CommonKeys& inherited)
    : place_(place) {
  for (const Spec::Argument& argument : spec.arguments) {
    if (!argument.key.empty()) continue;
    refuse(
        "{}: {} takes only key=value, but \"{}\" has no key.\n`aggcast models {}` lists them. "
        "Quote a list of series, as in predictors='a,b'.",
        place, entry.name, argument.value.name, entry.name);
  }
  const KeyValues values = keys_with_common(place, spec, entry.keys);
  model_ = entry.make(values);
  key_ = fmt::format("{}({})", entry.name, values.canonical(entry.keys));
  if (values.has("keep")) keep_ = values.text("keep");
  common_ = inherited.overridden_by(values);
  if (!values.has("x_ahead") || !values.flag("x_ahead")) return;
  const std::string ar =
      fmt::format("ar(multistep=iterated, seasonal={})", values.text("seasonal"));
  feeder_ = make_strategy(place, parse_models(ar)[0].spec, common_);
}

// The key leaves out the version, so that a new one keeps its seeds.
ModelRequests::ModelRequests(const std::string& place, const UserModel& model, const Spec& spec,
                             const CommonKeys& inherited)
    : place_(place), model_(adapt(model)), key_(model.name + "()") {
  for (const Spec::Argument& argument : spec.arguments) {
    if (!argument.key.empty()) continue;
    refuse(
        "{}: {} takes only transform=, predictors= and rows=, but \"{}\" has no key.\nQuote a "
        "list of series, as in predictors='a,b'.",
        place, model.name, argument.value.name);
  }
  const KeyValues values = keys_with_common(place, spec, {});
  common_ = inherited.overridden_by(values);
}

FitRequest ModelRequests::request(const Subject& subject) const {
  const Target& target = subject.target;
  const auto variable_of = [&](SeriesId series) -> Variable {
    return {series, transform_of(target, series)};
  };
  FitRequest request{model_, key_, variable_of(subject.series), {}, common_.rows};
  request.wants_residuals = subject.wants_residuals;
  std::vector<SeriesId> predictors = predictors_of(target);
  // The parts form one system, unless the spec has predictors of its own. Unless they name the
  // total, it is not in the system, but a model may be tuned on it.
  const bool names_total =
      !common_.predictors.empty() && std::ranges::count(predictors, target.series) > 0;
  if (model_->is_system() && is_part(target, subject.series) && !names_total) {
    request.aggregation = &*target.aggregation;
    predictors.push_back(target.aggregation->total());
    for (const SignedSeries part : target.aggregation->parts()) {
      if (common_.predictors.empty()) predictors.push_back(part.series);
    }
  }
  // Only in a system of the parts does a part with a lead keep its own dates.
  const auto predictor_of = [&](SeriesId series) {
    if (request.aggregation != nullptr) return variable_of(series);
    return variable_of(target.panel.series[series].twin.value_or(series));
  };
  for (const SeriesId series : predictors) {
    if (series != subject.series) request.predictors.push_back(predictor_of(series));
  }
  if (!keep_.empty()) {
    for (const SeriesId series :
         target.lookup.resolve(place_, keep_, target.words, &target.predictors)) {
      if (series == subject.series) continue;
      request.kept.push_back(predictor_of(series));
      request.predictors.push_back(predictor_of(series));
    }
  }
  if (model_->uses_predictors() && !model_->is_system() && request.predictors.empty()) {
    refuse(
        "{}: \"{}\" has no predictors.\nName some with --predictors, or choose a model of one "
        "series, such as ar or boost(x_lags=0).",
        place_, target.panel.name(subject.series));
  }
  request.shifts = shifts_read(target.panel, request);
  return request;
}

bool ModelRequests::is_automatic(const Target& target, SeriesId series) const {
  return target.tested.empty() && asks_for_tests(target, series);
}

Node ModelRequests::fit(Planner& planner, const Target& target, FitRequest request,
                        const Schedule& schedule, bool in_levels) const {
  if (!request.model->uses_predictors() && planner.treatment().fill != Fill::em) {
    request.predictors = std::vector<Variable>();  // with their room, as the request may be kept
  }
  std::vector<SeriesId> automatic;
  for_each_variable(request, [&](Variable variable) {
    if (is_automatic(target, variable.series)) automatic.push_back(variable.series);
  });
  if (automatic.empty()) return planner.fit(std::move(request), schedule);
  return fit_automatically(planner, target.panel, std::move(request), std::move(automatic),
                           schedule, in_levels);
}

bool ModelRequests::asks_for_tests(const Target& target, SeriesId series) const {
  return common_.transform.empty() ? target.is_automatic(series) : common_.transform == kAutomatic;
}

Transform ModelRequests::transform_of(const Target& target, SeriesId series) const {
  const Transform given =
      common_.transform.empty()
          ? target.transforms[series]
          : chosen_transform(common_.transform, target.panel.series[series].code);
  if (target.tested.empty()) return given;
  if (asks_for_tests(target, series)) return target.tested[series];
  return takes_log(target.tested[series]) ? given : without_log(given);
}

std::vector<SeriesId> ModelRequests::predictors_of(const Target& target) const {
  if (common_.predictors.empty()) return target.predictors;
  return target.lookup.resolve(place_, common_.predictors, target.words, &target.predictors);
}

std::unique_ptr<Strategy> single_model(ModelRequests requests) {
  return std::make_unique<SingleModel>(std::move(requests));
}

}  // namespace aggcast
