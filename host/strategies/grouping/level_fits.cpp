#include "host/strategies/grouping/level_fits.hpp"

#include <algorithm>
#include <deque>

#include "host/data/twins.hpp"
#include "host/strategies/level_errors.hpp"

namespace aggcast {
namespace {

// A fit of a tree.
struct Use {
  int tree, fit;
  SeriesId series;
};

// Series that are forecast together, ascending, and what their forecasts are for.
struct Purpose {
  std::vector<Use> uses;
  bool is_level_zero = false, is_refitted = false;
};
using Units = std::map<std::vector<SeriesId>, Purpose>;
using Unit = Units::value_type;

// The panel from which an expanding window sees just what the window from `first` does.
PanelData from_row(PanelData panel, Row first, const Planner& plan) {
  std::vector<int> orders(panel.series.size());
  for (const auto& group : plan.groups()) {
    for (const auto [series, transform] : group) {
      orders[series] = std::max(orders[series], order_of(transform));
    }
  }
  for (SeriesId id = 0; id < count(orders); ++id) {
    std::fill_n(&panel.values[std::size_t{1} * id * panel.rows], std::max(first - orders[id], 0),
                kMissing);
  }
  return panel;
}

class LevelFitter {
 public:
  LevelFitter(const Strategy& base, const Basket& basket, const GroupPanel& groups,
              const Treatment& treatment, Stage& stage)
      : base_(base), basket_(basket), groups_(groups), treatment_(treatment), stage_(stage) {}

  LevelFits run(std::span<const Tree> trees, std::span<const LevelNeeds> needs, Task& task) && {
    for (const LevelNeeds& need : needs) {
      out_.steps = std::max(out_.steps, need.steps);
      refits_ = std::max(refits_, need.out_of_sample);
      wants_residuals_ |= need.in_sample > 0;
      find_scored_rows(std::max(need.in_sample, need.out_of_sample));
    }
    today_ = Schedule{basket_.origin, basket_.origin, {out_.steps}}.with_every_step();
    add_parts();
    for (int tree = 0; tree < count(trees); ++tree) add_tree(trees[tree], needs[tree]);

    // A plan of a system's levels grows with the cube of their size, so it is cut into pieces.
    constexpr std::size_t kMostPairs = 1 << 16;
    std::vector<const Unit*> piece;
    std::size_t pairs = 0;
    for (const Unit& unit : units_) {
      piece.push_back(&unit);
      pairs += unit.first.size() * unit.first.size();
      if (pairs < kMostPairs && &unit != &*units_.rbegin()) continue;
      Task part(task, static_cast<double>(piece.size()) / count(units_));
      fit(piece, part);
      piece.clear();
      pairs = 0;
    }
    return std::move(out_);
  }

 private:
  void find_scored_rows(int wanted) {
    const std::vector<RowSpan> spoilt = rows_holding(basket_.excluded, basket_.target.panel);
    Row row = scored_.empty() ? basket_.origin : scored_.back() - 1;
    for (; count(scored_) < wanted; --row) {
      if (spoils_error(spoilt, groups_.panel().calendar, row - 1, row)) continue;
      scored_.push_back(row);
    }
  }

  // A part without a weight is in no group, but has its forecast at level 0 if it has a value.
  void add_parts() {
    for (int part = 0; part < count(basket_.form.multipliers); ++part) {
      const SeriesId series = basket_.series(part);
      out_.parts.emplace_back(Variable{series}, today_);
      part_of_.emplace(series, part);
      if (basket_.form.multipliers[part] != 0 ||
          !is_missing(groups_.panel().levels(series).back())) {
        level_zero_.push_back(series);
      }
    }
    std::ranges::sort(level_zero_);
    if (base_.is_system()) {
      units_[level_zero_].is_level_zero = true;
    } else {
      for (const SeriesId series : level_zero_) units_[{series}].is_level_zero = true;
    }
  }

  void add_tree(const Tree& tree, const LevelNeeds& need) {
    TreeFits& fits = out_.trees.emplace_back();
    if (need.steps == 0) return;
    fits.in_sample = {need.in_sample, std::vector<double>(tree.levels() * need.in_sample)};
    fits.out_of_sample = {need.out_of_sample,
                          std::vector<double>(tree.levels() * need.out_of_sample)};
    std::vector<SeriesId> series;
    series.reserve(tree.groups.size());
    for (const Tree::Group& group : tree.groups) series.push_back(groups_.series_of(group.parts));
    const auto add = [&](Purpose& purpose, TreeFits::Fit fit) {
      purpose.uses.push_back({count(out_.trees) - 1, count(fits.fits), series[fit.group]});
      purpose.is_refitted |= need.out_of_sample > 0;
      fits.fits.push_back(fit);
    };
    const auto is_needed = [&](int first, int last) {
      return need.every_level || first == 0 || (first <= need.level && need.level <= last);
    };
    for (int group = 0; group < count(series) && !base_.is_system(); ++group) {
      const int first = tree.groups[group].first_level, last = tree.groups[group].last_level;
      if (is_needed(first, last)) add(units_[{series[group]}], {group, first, last});
    }
    for (int level = 0; level < tree.levels() && base_.is_system(); ++level) {
      if (!is_needed(level, level)) continue;
      std::vector<int> groups;
      std::vector<SeriesId> members;
      for (int group = 0; group < tree.levels() + level; ++group) {
        if (tree.groups[group].last_level < level) continue;
        groups.push_back(group);
        members.push_back(series[group]);
      }
      std::ranges::sort(members);
      Purpose& purpose = units_[level == 0 ? level_zero_ : members];
      for (const int group : groups) add(purpose, {group, level, level});
    }
    fits.contributions.resize(fits.fits.size() * out_.steps);
  }

  void fit(std::span<const Unit* const> units, Task& task) {
    Treatment expanding = treatment_;
    expanding.window.reset();
    Planner today(treatment_), earlier(expanding);
    const Row first_refit = refits_ > 0 ? scored_[refits_ - 1] - 1 : basket_.origin;
    const Schedule past{std::max(first_refit, basket_.first), basket_.origin - 1, {1}};
    std::deque<Target> targets;
    std::vector<std::map<SeriesId, std::pair<Node, Node>>> nodes;
    for (const Unit* unit : units) {
      if (base_.is_system()) targets.push_back(groups_.target_of_level(unit->first));
      if (targets.empty()) targets.push_back(groups_.target());
      nodes.emplace_back();
      for (const SeriesId series : unit->first) {
        auto& [node, refit] = nodes.back()[series];
        node =
            base_.plan(today, {targets.back(), series, today_, {}, false, wants_residuals_}).total;
        if (unit->second.is_refitted)
          refit = base_.plan(earlier, {targets.back(), series, past}).total;
      }
    }
    const bool refits = !earlier.entries().empty();
    const double share = refits ? static_cast<double>(refits_) / (refits_ + out_.steps) : 0;
    Task first(task, 1 - share);
    const Results results = stage_.execute(groups_.panel(), today, first);
    Task second(task, share);
    const Results refitted =
        refits ? stage_.execute(from_row(groups_.panel(), basket_.first, earlier), earlier, second)
               : Results();

    for (int index = 0; index < count(units); ++index) {
      const Purpose& purpose = units[index]->second;
      for (const auto& [series, node] : nodes[index]) {
        if (purpose.is_level_zero) keep_part(series, results.paths[node.first]);
      }
      for (const Use use : purpose.uses) {
        const auto [node, refit] = nodes[index].at(use.series);
        keep_forecast(use, results.paths[node]);
        keep_in_sample(use, results.paths[node]);
        if (purpose.is_refitted) keep_out_of_sample(use, refitted.paths[refit], past.first);
      }
    }
  }

  void keep_part(SeriesId series, const Paths& paths) {
    Paths& part = out_.parts[part_of_.at(series)];
    const Row origin = basket_.origin;
    const LevelPath path = paths.around(groups_.panel(), origin);
    for (const int step : today_.steps) {
      part.set(origin, step, path.level(step));
      if (const Fault* fault = paths.fault(origin, step)) part.fail(origin, step, *fault);
    }
    if (!treatment_.has_own_histories()) return;
    LevelPath history(basket_.target.panel, series, origin, 0);
    for (int step = -path.history(); step <= 0; ++step) {
      if (is_missing(history.level(step))) history.set_level(step, path.level(step));
    }
    part.fill_history(origin, history);
  }

  void keep_forecast(Use use, const Paths& paths) {
    TreeFits& tree = out_.trees[use.tree];
    const LevelPath path = paths.around(groups_.panel(), basket_.origin);
    for (const int step : today_.steps) {
      tree.contributions[use.fit * out_.steps + step - 1] =
          groups_.weight(use.series) * basket_.additive(path.level(step));
      if (const Fault* fault = paths.fault(basket_.origin, step)) {
        tree.faults.try_emplace(use.fit, *fault);
      }
    }
  }

  // `error_in(row)` is the series' own error, on the scale on which the rule adds up.
  template <class Error>
  void add_errors(Use use, LevelErrors& errors, Error error_in) const {
    const TreeFits::Fit fit = out_.trees[use.tree].fits[use.fit];
    for (int back = 0; back < errors.periods; ++back) {
      const double error = groups_.weight(use.series) * error_in(scored_[back]);
      for (int level = fit.first_level; level <= fit.last_level; ++level) {
        errors.values[level * errors.periods + back] += error;
      }
    }
  }

  void keep_in_sample(Use use, const Paths& paths) {
    if (out_.trees[use.tree].in_sample.periods == 0) return;
    out_.trees[use.tree].lacks_residuals |= paths.residuals(basket_.origin) == nullptr;
    const Residuals errors = errors_under(basket_.form.in_logs ? Transform::log : Transform::none,
                                          groups_.panel(), paths, basket_.origin)
                                 .value_or(Residuals());
    add_errors(use, out_.trees[use.tree].in_sample, [&](Row row) {
      const int index = row - errors.first;
      return index >= 0 && index < count(errors.values) ? errors.values[index] : kMissing;
    });
  }

  void keep_out_of_sample(Use use, const Paths& paths, Row first_origin) {
    const auto levels = groups_.panel().levels(use.series);
    add_errors(use, out_.trees[use.tree].out_of_sample, [&](Row row) {
      if (row <= first_origin) return kMissing;
      const double forecast = paths.around(groups_.panel(), row - 1).level(1);
      return basket_.additive(levels[row]) - basket_.additive(forecast);
    });
  }

  const Strategy& base_;
  const Basket& basket_;
  const GroupPanel& groups_;
  const Treatment& treatment_;
  Stage& stage_;

  Schedule today_;
  std::vector<Row> scored_;  // the periods whose errors count, the latest first
  int refits_ = 0;
  bool wants_residuals_ = false;
  std::vector<SeriesId> level_zero_;
  std::map<SeriesId, int> part_of_;
  Units units_;
  LevelFits out_;
};

}  // namespace

LevelFits fit_levels(const Strategy& base, const Basket& basket, const GroupPanel& groups,
                     std::span<const Tree> trees, std::span<const LevelNeeds> needs,
                     const Treatment& treatment, Stage& stage, Task& task) {
  return LevelFitter(base, basket, groups, treatment, stage).run(trees, needs, task);
}

}  // namespace aggcast
