#include "host/plan/planner.hpp"

#include <algorithm>
#include <bit>
#include <set>

#include "host/core/stream_key.hpp"
#include "host/data/exclusion.hpp"
#include "host/plan/plan_need.hpp"

namespace aggcast {
namespace {

// A plan can outgrow the memory before it is complete, so a large one is checked as it doubles.
void watch_growth(const Planner& plan, std::size_t nodes_before) {
  constexpr std::size_t kLargePlan = 1 << 15;
  const std::size_t nodes = plan.entries().size();
  if (nodes < kLargePlan || std::bit_width(nodes) == std::bit_width(nodes_before)) return;
  need_of_paths(plan).require_as_part();
}

}  // namespace

Node Planner::fit(FitRequest request, const Schedule& schedule) {
  // A batch has one model, and its windows must exclude the same rows.
  if (treatment_.excluded.empty()) request.shifts.clear();
  const auto [model, is_new_model] =
      model_by_key_.try_emplace({request.model_key, request.shifts}, count(models_));
  if (is_new_model) {
    models_.push_back(request.model);
    excluded_.push_back(under_shifts(treatment_.excluded, request.shifts));
  }
  if (request.wants_residuals) with_residuals_.insert(model->second);

  // EM fills the target from the predictors, even for a model that has no other use for them.
  std::vector<Variable> members = std::move(request.predictors);
  if (!request.model->uses_predictors() && treatment_.fill != Fill::em) members.clear();
  std::erase_if(members, [&](Variable member) { return member.series == request.target.series; });
  members.push_back(request.target);
  std::ranges::sort(members);
  members.erase(std::unique(members.begin(), members.end()), members.end());
  const auto [group, is_new_group] = group_by_members_.try_emplace(members, count(groups_));
  // A copy, since the list has kept the room of all the predictors that were cleared from it.
  if (is_new_group) groups_.push_back(members);

  std::ranges::sort(request.kept);
  const auto [known, is_new] =
      node_by_request_.try_emplace({model->second, group->second, request.target, request.rows,
                                    request.kept, request.aggregation},
                                   count(entries_));
  const Node node = known->second;
  if (is_new) {
    entries_.push_back({.variable = request.target, .schedule = schedule, .is_fit = true});
    fits_.push_back({node, model->second, group->second, request.rows, request.kept,
                     stream_key(0, request.model_key),
                     request.model_key.substr(0, request.model_key.find('(')),
                     request.aggregation});
    watch_growth(*this, node);
  } else {
    entries_[node].schedule.cover(schedule);
  }
  return node;
}

Node Planner::derive(Variable variable, const Schedule& schedule, std::vector<Node> inputs,
                     Step step) {
  return derive_jointly(
      {&variable, 1}, schedule, std::move(inputs),
      [step = std::move(step)](std::span<const Paths* const> paths, std::span<Paths> out, Stage&) {
        step(paths, out[0]);
      });
}

Node Planner::derive_jointly(std::span<const Variable> variables, const Schedule& schedule,
                             std::vector<Node> inputs, JointStep step, double cost) {
  const Node first = count(entries_);
  entries_.push_back(
      {variables[0], schedule, std::move(inputs), std::move(step), count(variables), cost});
  for (const Variable variable : variables.subspan(1)) {
    entries_.push_back({variable, schedule, {first}});
  }
  watch_growth(*this, first);
  return first;
}

std::set<SeriesId> Planner::series_read() const {
  std::set<SeriesId> read = series_of_steps_;
  for (const auto& group : groups_) {
    for (const Variable variable : group) read.insert(variable.series);
  }
  return read;
}

}  // namespace aggcast
