#include "host/plan/fit_runner.hpp"

#include <algorithm>
#include <iterator>

#include "host/core/stopwatch.hpp"
#include "host/core/stream_key.hpp"
#include "host/plan/fill.hpp"

namespace aggcast {
namespace {

std::vector<Variable> variables_of(const Planner& plan) {
  std::vector<Variable> all;
  for (const auto& group : plan.groups()) all.insert(all.end(), group.begin(), group.end());
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

}  // namespace

FitRunner::FitRunner(const PanelData& panel, const Planner& plan, const ExecutionOptions& options,
                     Results& results)
    : panel_(panel),
      plan_(plan),
      options_(options),
      results_(results),
      variables_(variables_of(plan)),
      view_(View::of(panel, variables_)) {
  const auto column_of = [&](Variable variable) {
    return static_cast<Column>(std::ranges::lower_bound(variables_, variable) - variables_.begin());
  };
  for (const auto& members : plan.groups()) {
    std::vector<Column>& group = groups_.emplace_back();
    for (const Variable member : members) group.push_back(column_of(member));
  }
  for (const Planner::Fit& fit : plan.fits()) {
    targets_.push_back(column_of(plan.entries()[fit.node].variable));
    std::vector<Column>& predictors = predictors_.emplace_back();
    if (plan.models()[fit.model]->uses_predictors()) predictors = groups_[fit.group];
    std::erase(predictors, targets_.back());
    std::vector<Column>& kept = kept_.emplace_back();
    for (const Variable variable : fit.kept) kept.push_back(column_of(variable));
    streams_.push_back(
        stream_key(stream_key(options.seed, fit.stream), view_.info(targets_.back()).name));
  }
}

Window FitRunner::window_of(Item item) const {
  const Date date = view_.calendar().first_day(item.origin);
  return {.target = targets_[item.fit],
          .first = plan_.treatment().first_row(item.origin),
          .origin = item.origin,
          .rows = plan_.fits()[item.fit].rows,
          .steps = steps_of(item),
          .predictors = predictors_[item.fit],
          .kept = kept_[item.fit],
          .stream = stream_key(streams_[item.fit], date.month_number() + 1),
          .aggregation = plan_.fits()[item.fit].aggregation,
          .excluded = plan_.excluded(plan_.fits()[item.fit].model)};
}

double FitRunner::cost_of(std::span<const Item> items) const {
  double cost = 0;
  for (const Item item : items) cost += model_of(item).cost(window_of(item));
  return cost;
}

bool FitRunner::needs_balance(Item item, const View& view) const {
  return plan_.treatment().fill == Fill::em && has_fillable_gap(view, window_of(item));
}

void FitRunner::run(const Scene& scene, const Items& items, Task& task, Tally& tally,
                    std::span<const Column> targets) {
  std::vector<Window> windows;
  int slot_count = 0;
  for (int index = 0; index < count(items); ++index) {
    Window& window = windows.emplace_back(window_of(items[index]));
    if (!targets.empty()) window.target = targets[index];
    window.first_slot = slot_count;
    slot_count += count(window.steps);
  }
  const Planner::Fit& fit = plan_.fits()[items[0].fit];
  const FitBatch batch{scene.view,
                       scene.data,
                       windows,
                       task,
                       options_.wants_details,
                       plan_.wants_residuals(fit.model)};
  if (options_.explains) {
    const auto& selector = dynamic_cast<const Selector&>(model_of(items[0]));
    results_.explanation = selector.explain(batch, options_.deadline, tally.notes);
    return;
  }
  FitSlots slots(slot_count);
  const Stopwatch watch;
  model_of(items[0]).forecast(batch, slots);
  const double seconds = watch.seconds();
  if (scene.treated != nullptr) scene.treated->restore(windows, slots);

  const std::lock_guard lock(store_mutex_);
  tally.seconds[fit.family] += seconds;
  for (auto& [message, names] : slots.notes) tally.notes[message].merge(names);
  store(items, windows, slots);
  const bool has_treated_levels = scene.treated != nullptr && plan_.treatment().has_own_histories();
  for (int index = 0; index < count(items) && (has_treated_levels || scene.is_balanced); ++index) {
    const Column target = windows[index].target;
    const TreatedSeries* treated =
        scene.treated != nullptr ? &scene.treated->series(target) : nullptr;
    paths_of(items[index])
        .fill_history(items[index].origin,
                      filled_history(panel_, scene.view, target, items[index].origin, treated));
  }
}

void FitRunner::store(const Items& items, std::span<const Window> windows, FitSlots& slots) {
  std::vector<int> item_of_slot;
  for (int index = 0; index < count(windows); ++index) {
    item_of_slot.insert(item_of_slot.end(), windows[index].steps.size(), index);
  }
  const auto store = [&](int slot, auto member, auto& value) {
    const Window& window = windows[item_of_slot[slot]];
    (paths_of(items[item_of_slot[slot]]).*member)(
        window.origin, window.steps[slot - window.first_slot], std::move(value));
  };
  for (int slot = 0; slot < count(item_of_slot); ++slot) {
    store(slot, &Paths::set, slots.forecasts[slot]);
  }
  for (auto& [slot, fault] : slots.faults) store(slot, &Paths::fail, fault);
  for (auto& detail : slots.details) store(detail.slot, &Paths::describe, detail);
  for (auto& [slot, terms] : slots.selections) store(slot, &Paths::select, terms);
  for (auto& [slot, errors] : slots.residuals) {
    const Item item = items[item_of_slot[slot]];
    paths_of(item).set_residuals(item.origin, std::move(errors));
  }
  for (auto& [slot, equation] : slots.equations) {
    const Item item = items[item_of_slot[slot]];
    paths_of(item).set_equation(item.origin, std::move(equation));
  }
  std::ranges::move(slots.chosen, std::back_inserter(results_.chosen));
}

}  // namespace aggcast
