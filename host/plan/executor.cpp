#include "host/plan/executor.hpp"

#include <algorithm>
#include <iterator>
#include <mutex>

#include "host/core/stopwatch.hpp"
#include "host/core/stream_key.hpp"
#include "host/plan/fill.hpp"
#include "host/plan/stage.hpp"

namespace aggcast {
namespace {

// One of the plan's fits at one origin.
struct Item {
  int fit;
  Row origin;

  friend std::strong_ordering operator<=>(const Item&, const Item&) = default;
};
using Items = std::vector<Item>;

// The items that read one group at one origin, where it has gaps to fill, by model.
using FilledWork = std::map<std::pair<int, Row>, std::map<int, Items>>;

std::vector<Variable> variables_of(const Planner& plan) {
  std::vector<Variable> all;
  for (const auto& group : plan.groups()) all.insert(all.end(), group.begin(), group.end());
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

class Executor {
 public:
  Executor(const Compute& compute, const PanelData& panel, const Planner& plan,
           const ExecutionOptions& options, Results& results)
      : compute_(compute),
        panel_(panel),
        plan_(plan),
        options_(options),
        results_(results),
        variables_(variables_of(plan)),
        view_(View::of(panel, variables_)),
        data_(compute, view_.matrix()) {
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

  void run(Task& task) {
    std::vector<Items> plain(plan_.models().size());
    FilledWork filled;
    for (int index = 0; index < count(plan_.fits()); ++index) {
      const Planner::Fit& fit = plan_.fits()[index];
      const Schedule& schedule = plan_.entries()[fit.node].schedule;
      const int fits_per_origin = model_of({index}).is_direct() ? count(schedule.steps) : 1;
      results_.fits += std::int64_t{schedule.origins()} * fits_per_origin;
      for (Item item{index, schedule.first}; item.origin <= schedule.last; ++item.origin) {
        const bool fills =
            plan_.treatment().fill == Fill::em && has_fillable_gap(view_, window_of(item));
        (fills ? filled[{fit.group, item.origin}][fit.model] : plain[fit.model]).push_back(item);
        total_cost_ += cost_of({&item, 1});
      }
    }
    total_cost_ += kFillCost * count(filled);
    for (const Planner::Entry& entry : plan_.entries()) total_cost_ += entry.cost;

    std::vector<Items> batches;
    for (Items& items : plain) cut_into_batches(std::move(items), batches);
    compute_.for_each_batch(
        count(batches), [&](std::int64_t index) { run_batch(view_, data_, batches[index], task); });
    for (auto next = filled.cbegin(); next != filled.cend();) run_filled(next, filled.cend(), task);
    for (Node node = 0; node < count(plan_.entries()); ++node) derive(node, task);
  }

 private:
  static constexpr double kFillCost = 3000;  // as in `Model::cost`

  void derive(Node node, Task& whole) {
    const Planner::Entry& entry = plan_.entries()[node];
    if (!entry.step) return;
    std::vector<const Paths*> inputs;
    inputs.reserve(entry.inputs.size());
    for (const Node input : entry.inputs) inputs.push_back(&results_.paths[input]);
    Task task(whole, entry.cost > 0 ? entry.cost / total_cost_ : 0);
    Stage stage(compute_, options_, task, results_);
    entry.step(inputs, std::span(results_.paths).subspan(node, entry.outputs), stage);
  }

  [[nodiscard]] Column column_of(Variable variable) const {
    return static_cast<Column>(std::ranges::lower_bound(variables_, variable) - variables_.begin());
  }
  [[nodiscard]] const Model& model_of(Item item) const {
    return *plan_.models()[plan_.fits()[item.fit].model];
  }
  [[nodiscard]] const std::vector<int>& steps_of(Item item) const {
    return plan_.entries()[plan_.fits()[item.fit].node].schedule.steps;
  }
  [[nodiscard]] Paths& paths_of(Item item) const {
    return results_.paths[plan_.fits()[item.fit].node];
  }
  [[nodiscard]] Window window_of(Item item) const {
    const Date date = view_.calendar().first_day(item.origin);
    return {.target = targets_[item.fit],
            .first = plan_.treatment().first_row(item.origin),
            .origin = item.origin,
            .rows = plan_.fits()[item.fit].rows,
            .steps = steps_of(item),
            .predictors = predictors_[item.fit],
            .kept = kept_[item.fit],
            .stream = stream_key(streams_[item.fit], 12 * date.year + date.month),
            .aggregation = plan_.fits()[item.fit].aggregation,
            .excluded = plan_.treatment().excluded};
  }
  [[nodiscard]] std::size_t slots_of(std::span<const Item> items) const {
    std::size_t slots = 0;
    for (const Item item : items) slots += steps_of(item).size();
    return slots;
  }
  [[nodiscard]] double cost_of(std::span<const Item> items) const {
    double cost = 0;
    for (const Item item : items) cost += model_of(item).cost(window_of(item));
    return cost;
  }

  // Targets share a Gram matrix at each origin, so a batch with predictors takes all the targets of
  // some origins. Otherwise it takes all the origins of some targets.
  void cut_into_batches(Items items, std::vector<Items>& batches) const {
    if (items.empty()) return;
    const Model& model = model_of(items[0]);
    if (model.uses_predictors()) std::ranges::stable_sort(items, {}, &Item::origin);
    const std::size_t bytes = slots_of(items) * model.bytes_per_slot(options_.wants_details);
    const std::size_t parts = std::min(bytes / options_.batch_bytes + 1, items.size());
    for (std::size_t part = 0; part < parts; ++part) {
      std::ranges::sort(batches.emplace_back(items.begin() + items.size() * part / parts,
                                             items.begin() + items.size() * (part + 1) / parts));
    }
  }

  void run_batch(const View& view, const Resident& data, const Items& items, Task& whole) {
    std::vector<Window> windows;
    std::vector<int> item_of_slot;
    for (const Item item : items) {
      windows.push_back(window_of(item));
      windows.back().first_slot = count(item_of_slot);
      item_of_slot.insert(item_of_slot.end(), steps_of(item).size(), count(windows) - 1);
    }
    FitSlots slots(count(item_of_slot));
    Task task(whole, cost_of(items) / total_cost_);
    const Planner::Fit& fit = plan_.fits()[items[0].fit];
    const FitBatch batch{
        view, data, windows, task, options_.wants_details, plan_.wants_residuals(fit.model)};
    if (options_.explains) {
      const auto& selector = dynamic_cast<const Selector&>(model_of(items[0]));
      results_.explanation = selector.explain(batch, options_.deadline, results_.notes);
      return;
    }
    const Stopwatch watch;
    model_of(items[0]).forecast(batch, slots);
    const double seconds = watch.seconds();

    const std::lock_guard lock(store_mutex_);
    results_.seconds[fit.family] += seconds;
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
    for (auto& [message, names] : slots.notes) results_.notes[message].merge(names);
  }

  // Balances as many windows as the budget holds, runs their fits, and moves `next` past them.
  void run_filled(FilledWork::const_iterator& next, FilledWork::const_iterator end, Task& whole) {
    std::vector<FillBlock> blocks;
    std::vector<const std::map<int, Items>*> work;
    for (std::size_t bytes = 0; next != end && bytes < options_.batch_bytes; ++next) {
      const auto [group, origin] = next->first;
      blocks.emplace_back(view_, groups_[group], plan_.treatment().first_row(origin), origin);
      bytes += blocks.back().cells() * sizeof(double);
      work.push_back(&next->second);
    }
    {
      Task task(whole, kFillCost * count(blocks) / total_cost_);
      balance(data_, view_.calendar(), blocks, task, results_.notes);
    }
    compute_.for_each_batch(count(blocks), [&](std::int64_t index) {
      const FillBlock& block = blocks[index];
      const View view = view_.with_block(block.columns, block.first, block.origin, block.values);
      const Resident data(compute_, view.matrix());
      for (const auto& [model, items] : *work[index]) {
        run_batch(view, data, items, whole);
        const std::lock_guard lock(store_mutex_);
        for (const Item item : items) {
          paths_of(item).fill_history(item.origin,
                                      filled_history(panel_, view, targets_[item.fit]));
        }
      }
    });
  }

  const Compute& compute_;
  const PanelData& panel_;
  const Planner& plan_;
  const ExecutionOptions& options_;
  Results& results_;
  std::mutex store_mutex_;

  std::vector<Variable> variables_;
  View view_;
  Resident data_;
  std::vector<std::vector<Column>> groups_;
  // By fit
  std::vector<Column> targets_;
  std::vector<std::vector<Column>> predictors_, kept_;
  std::vector<std::uint64_t> streams_;

  double total_cost_ = 0;
};

}  // namespace

Results execute(const Compute& compute, const PanelData& panel, const Planner& plan,
                const ExecutionOptions& options, Task& task) {
  Results results;
  results.paths.reserve(plan.entries().size());
  for (const Planner::Entry& entry : plan.entries()) {
    results.paths.emplace_back(entry.variable, entry.schedule);
  }
  Executor(compute, panel, plan, options, results).run(task);
  return results;
}

}  // namespace aggcast
