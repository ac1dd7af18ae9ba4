#include "host/strategies/assigned_models.hpp"

#include <algorithm>

#include "host/core/errors.hpp"

namespace aggcast {

AssignedModels::AssignedModels(std::string place, const Spec& spec, const CommonKeys& common,
                               std::string_view usage, int skipped)
    : place_(std::move(place)) {
  for (const Spec::Argument& argument : spec.arguments) {
    if (!argument.key.empty() || skipped-- > 0) continue;
    if (argument.series.empty() != models_.empty()) refuse("{}: {}", place_, usage);
    models_.push_back({argument.series, make_strategy(place_, argument.value, common)});
  }
  if (models_.empty()) refuse("{}: {}", place_, usage);
}

std::vector<const Strategy*> AssignedModels::assign(const Target& target,
                                                    const std::vector<SeriesId>& among,
                                                    std::string_view role) const {
  std::vector<const Strategy*> model_of(target.panel.series.size(), models_[0].model.get());
  for (const Assignment& assignment : std::span(models_).subspan(1)) {
    const auto named = target.lookup.resolve(place_, assignment.series, target.words, &among);
    if (std::ranges::find_first_of(named, among) == named.end()) {
      refuse("{}: \"{}\" names no {} of \"{}\".", place_, assignment.series, role,
             target.panel.name(target.series));
    }
    for (const SeriesId series : named) model_of[series] = assignment.model.get();
  }
  return model_of;
}

void require_forecast(std::string_view place, std::string_view name, const Subject& subject) {
  if (!subject.wants_equation) return;
  refuse("{}: {} does not select variables.\nChoose a selector, such as subset or boost.", place,
         name);
}

const Aggregation& require_components(std::string_view place, const Target& target) {
  if (target.aggregation) return *target.aggregation;
  refuse(
      "{}: \"{}\" has no components to forecast.\nName them with --components, such as "
      "--components rest.",
      place, target.panel.name(target.series));
}

}  // namespace aggcast
