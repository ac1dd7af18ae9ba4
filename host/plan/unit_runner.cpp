#include "host/plan/unit_runner.hpp"

#include <algorithm>
#include <iterator>

#include "host/data/exclusion.hpp"
#include "host/data/twins.hpp"
#include "host/plan/fill.hpp"

namespace aggcast {
namespace {

using ByModel = std::map<int, Items>;
using ToBalance = std::map<std::pair<int, Row>, ByModel>;  // by group and origin

class UnitRunner : Workshop {
 public:
  explicit UnitRunner(const Workshop& shop) : Workshop(shop) {}

  Tally run(const Unit& unit) && {
    switch (unit.kind) {
      case Unit::Kind::plain: run_batch({runner.view(), data}, unit.items); break;
      case Unit::Kind::balanced: run_on({runner.view(), data}, unit.items); break;
      case Unit::Kind::treated_groups: run_treated_groups(unit.items); break;
      case Unit::Kind::treated_series: run_treated_series(unit.items); break;
    }
    return std::move(tally_);
  }

 private:
  // Enough windows to fill the lanes of a kernel, and few enough to stay in the cache.
  static constexpr int kSeriesInView = 512;

  void run_batch(const Scene& scene, const Items& items, std::span<const Column> targets = {}) {
    Task part(task, runner.cost_of(items) / total_cost);
    runner.run(scene, items, part, tally_, targets);
  }

  void run_on(const Scene& scene, const Items& items) {
    ByModel plain;
    ToBalance to_balance;
    for (const Item item : items) {
      const Planner::Fit& fit = plan.fits()[item.fit];
      const bool fills = runner.needs_balance(item, scene.view);
      (fills ? to_balance[{fit.group, item.origin}] : plain)[fit.model].push_back(item);
    }
    std::vector<Items> batches;
    for (const auto& [model, own] : plain) {
      std::ranges::move(cut_into_batches(runner, own, least_batches(runner, options, own)),
                        std::back_inserter(batches));
    }
    compute.for_each_batch(count(batches),
                           [&](std::int64_t index) { run_batch(scene, batches[index]); });
    for (auto next = to_balance.cbegin(); next != to_balance.cend();) {
      run_balanced(scene, next, to_balance.cend());
    }
  }

  // Balances as many windows as the budget holds, runs their fits, and moves `next` past them.
  void run_balanced(const Scene& scene, ToBalance::const_iterator& next,
                    ToBalance::const_iterator end) {
    std::vector<FillBlock> blocks;
    std::vector<const ByModel*> work;
    for (std::size_t bytes = 0; next != end && bytes < options.batch_bytes; ++next) {
      const auto [group, origin] = next->first;
      blocks.emplace_back(scene.view, runner.group(group), plan.treatment().first_row(origin),
                          origin);
      bytes += blocks.back().cells() * sizeof(double);
      work.push_back(&next->second);
    }
    Tally filling;
    {
      // The gaps of a treated view are not known in time to count.
      Task part(task, scene.treated != nullptr ? 0 : kFillCost * count(blocks) / total_cost);
      const auto excluded = rows_holding(plan.treatment().excluded, panel);
      balance(scene.view, scene.data, excluded, blocks, part, filling.notes);
    }
    add(filling);
    compute.for_each_batch(count(blocks), [&](std::int64_t index) {
      const FillBlock& block = blocks[index];
      const View view =
          scene.view.with_block(block.columns, block.first, block.origin, block.values);
      const Resident filled(compute, view.matrix());
      for (const auto& [model, items] : *work[index]) {
        run_batch({view, filled, scene.treated, true}, items);
      }
    });
  }

  // Each origin has a view of its own.
  void run_treated_groups(const Items& all) {
    std::map<Row, Items> by_origin;
    for (const Item item : all) by_origin[item.origin].push_back(item);
    const std::vector<std::pair<Row, Items>> origins(by_origin.begin(), by_origin.end());
    compute.for_each_batch(count(origins), [&](std::int64_t index) {
      const auto& [origin, items] = origins[index];
      std::vector<TreatedView::Cell> cells;
      cells.reserve(runner.view().dummy(1));
      for (Column column = 0; column < runner.view().dummy(1); ++column) {
        cells.push_back({column, origin, false});
      }
      for (const Item item : items) {
        for (const Column column : runner.group(plan.fits()[item.fit].group)) {
          cells[column].is_read = true;
        }
      }
      const TreatedView treated(panel, runner.view(), cells, plan.treatment(), compute.pool());
      const Resident own(compute, treated.view().matrix());
      run_on({treated.view(), own, &treated}, items);
      record(treated);
    });
  }

  // Models of one series share a view that has a column for each origin, so batches stay wide.
  void run_treated_series(const Items& unsorted) {
    std::map<std::pair<Column, Row>, Items> by_cell;
    for (const Item item : unsorted) {
      by_cell[{runner.group(plan.fits()[item.fit].group)[0], item.origin}].push_back(item);
    }
    const std::vector<std::pair<std::pair<Column, Row>, Items>> all(by_cell.begin(), by_cell.end());
    const int parts = (count(all) + kSeriesInView - 1) / kSeriesInView;
    compute.for_each_batch(parts, [&](std::int64_t part) {
      std::vector<TreatedView::Cell> cells;
      ByModel by_model;
      std::map<int, std::vector<Column>> targets;
      for (auto index = count(all) * part / parts; index < count(all) * (part + 1) / parts;
           ++index) {
        const auto& [cell, items] = all[index];
        for (const Item item : items) {
          by_model[plan.fits()[item.fit].model].push_back(item);
          targets[plan.fits()[item.fit].model].push_back(count(cells));
        }
        cells.push_back({cell.first, cell.second});
      }
      const TreatedView treated(panel, runner.view(), cells, plan.treatment(), compute.pool());
      const Resident own(compute, treated.view().matrix());
      for (const auto& [model, items] : by_model) {
        run_batch({treated.view(), own, &treated}, items, targets[model]);
      }
      record(treated);
    });
  }

  void record(const TreatedView& treated) {
    Tally changes;
    treated.add_to(changes.treatments);
    add(changes);
  }

  void add(const Tally& more) {
    const auto lock = runner.lock();
    tally_.add(more);
  }

  Tally tally_;
};

}  // namespace

Tally run_unit(const Workshop& shop, const Unit& unit) { return UnitRunner(shop).run(unit); }

std::int64_t least_batches(const FitRunner& runner, const ExecutionOptions& options,
                           const Items& items) {
  std::size_t slots = 0;
  for (const Item item : items) slots += runner.steps_of(item).size();
  const std::size_t bytes = slots * runner.model_of(items[0]).bytes_per_slot(options.wants_details);
  return static_cast<std::int64_t>(std::min(bytes / options.batch_bytes + 1, items.size()));
}

// Targets share a Gram matrix at each origin, so a batch with predictors takes all the targets of
// some origins. Otherwise it takes all the origins of some targets.
std::vector<Items> cut_into_batches(const FitRunner& runner, Items items, std::int64_t batches) {
  if (runner.model_of(items[0]).uses_predictors()) {
    std::ranges::stable_sort(items, {}, &Item::origin);
  }
  std::vector<Items> parts = cut_evenly(items, batches);
  for (Items& part : parts) std::ranges::sort(part);
  return parts;
}

std::vector<Items> cut_evenly(const Items& items, std::int64_t parts) {
  std::vector<Items> all;
  all.reserve(parts);
  for (std::int64_t part = 0; part < parts; ++part) {
    all.emplace_back(items.begin() + std::ssize(items) * part / parts,
                     items.begin() + std::ssize(items) * (part + 1) / parts);
  }
  return all;
}

}  // namespace aggcast
