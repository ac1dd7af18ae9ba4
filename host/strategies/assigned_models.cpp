#include "host/strategies/assigned_models.hpp"

#include <algorithm>
#include <array>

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
                                                    Role role) const {
  const auto serves_another = [&](SeriesId series) {
    const AllTiers* all = target.of_all_targets.get();
    return all != nullptr &&
           (all->is_part[series] || (role == Role::level && all->is_total[series]));
  };
  std::vector<const Strategy*> model_of(target.panel.series.size(), models_[0].model.get());
  for (const Assignment& assignment : std::span(models_).subspan(1)) {
    const auto named = target.lookup.resolve(place_, assignment.series, target.words, &among);
    if (std::ranges::find_first_of(named, among) == named.end() &&
        std::ranges::none_of(named, serves_another)) {
      constexpr std::array kRoles = {"component", "level", "predictor"};
      refuse("{}: \"{}\" names no {} of \"{}\".", place_, assignment.series,
             kRoles[static_cast<int>(role)], target.panel.name(target.series));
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

void require_no_subtotal(std::string_view place, std::string_view name, const Subject& subject) {
  if (subject.target.subtotal(subject.series) == nullptr) return;
  refuse(
      "{}: {} serves a target, but here it would forecast the subtotal \"{}\".\nGive that another "
      "model, such as bottom_up, or make it a --target.",
      place, name, subject.target.panel.name(subject.series));
}

const Aggregation& require_components(std::string_view place, const Target& target) {
  if (target.aggregation) return *target.aggregation;
  refuse(
      "{}: \"{}\" has no components to forecast.\nName them with --components, such as "
      "--components rest.",
      place, target.panel.name(target.series));
}

}  // namespace aggcast
