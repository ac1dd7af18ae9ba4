#include "host/strategies/grouping/regrouping.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/core/digest.hpp"
#include "host/data/twins.hpp"
#include "host/plan/fit_records.hpp"
#include "host/share/round.hpp"
#include "host/strategies/grouping/level_rules.hpp"
#include "host/strategies/grouping/packing.hpp"
#include "host/strategies/multilevel.hpp"

namespace aggcast {
namespace {

// What all the requests need fitted at one origin. Bases and trees are by their keys.
struct Fitted {
  [[nodiscard]] int tree_of(const std::string& key) const {
    return static_cast<int>(std::ranges::find(tree_keys, key) - tree_keys.begin());
  }

  std::vector<std::string> tree_keys;
  std::vector<Tree> trees;
  std::map<std::string, LevelFits> fits;
  Tally tally;
};

void transfer(auto& archive, Fitted& fitted) {
  archive(fitted.tree_keys, fitted.trees, fitted.fits, fitted.tally);
}

struct Origin : Fitted {
  Basket basket;
  std::map<std::pair<std::string, std::string>, std::optional<SmoothingSpline>> curves;
};

class Regrouping {
 public:
  Regrouping(const Target& target, const Treatment& treatment,
             std::span<const GroupingRequest> requests, GroupingTables& tables, Stage& stage)
      : target_(target),
        treatment_(treatment),
        requests_(requests),
        tables_(tables),
        stage_(stage) {}

  // Origins are fitted side by side, a few at a time so that memory does not grow with their
  // number, and then concluded in order, as the threshold rule learns from the earlier ones.
  void run(Task& task) {
    std::vector<Row> rows;
    double total_cost = 0;
    for (Row row = 0; row < target_.panel.rows; ++row) {
      if (const double cost = cost_at(row); cost > 0) {
        rows.push_back(row);
        total_cost += cost;
      }
    }
    Round round(stage_.compute(), task, "trees", [&] { return digest(); });
    for (auto next = rows.begin(); next != rows.end();) {
      const auto size = std::min<std::ptrdiff_t>(round.units_at_once(), rows.end() - next);
      const std::vector<Row> wave(next, next + size);
      next += size;
      std::vector<Fitted> fitted = round.each(wave, [&](Row row) {
        Task part(task, cost_at(row) / total_cost);
        return fit({target_, treatment_, row}, part);
      });
      std::vector<std::optional<Origin>> origins(size);
      stage_.compute().pool().for_each(size, [&](std::int64_t index) {
        Origin& origin = origins[index].emplace(
            Origin{std::move(fitted[index]), {target_, treatment_, wave[index]}});
        if (!round.recalled().empty()) require_whole(origin);
        add_curves(origin);
      });
      for (std::optional<Origin>& origin : origins) conclude(*origin);
    }
  }

 private:
  static bool forecasts_at(const GroupingRequest& request, Row origin) {
    const Schedule& schedule = request.paths[0].schedule();
    return schedule.first <= origin && origin <= schedule.last;
  }
  [[nodiscard]] bool learns_from(const GroupingRequest& request, Row origin) const {
    const Schedule& schedule = request.paths[0].schedule();
    return request.method->rule == LevelRule::threshold && origin < schedule.last &&
           origin >= request.method->first_learned(treatment_, schedule.first) &&
           !spoils_error(spoilt_, target_.panel.calendar, origin, origin + 1);
  }

  // In steps fitted, for the progress bar. 0 if nothing is asked there.
  [[nodiscard]] double cost_at(Row origin) const {
    int cost = 0;
    for (const GroupingRequest& request : requests_) {
      const GroupingMethod& method = *request.method;
      if (learns_from(request, origin)) cost = std::max(cost, 1);
      if (!forecasts_at(request, origin)) continue;
      cost = std::max(cost, count(request.paths[0].schedule().steps) +
                                (method.rule == LevelRule::out_of_sample ? method.past : 0));
    }
    return cost;
  }

  [[nodiscard]] std::uint64_t digest() const {
    Packer asked;
    asked(target_.series);
    for (const GroupingRequest& request : requests_) {
      const GroupingMethod& method = *request.method;
      asked(method.base_key, method.tree_key, method.rule, method.past,
            request.paths[0].schedule());
    }
    return digest_of(asked.bytes, digest_of(target_.panel, treatment_, stage_.options()));
  }

  Fitted fit(const Basket& basket, Task& task) const {
    const Row row = basket.origin;
    Fitted out;
    std::vector<const GroupingRequest*> active;
    std::vector<kernels::ClusterRule> rules;
    for (const GroupingRequest& request : requests_) {
      if (!forecasts_at(request, row) && !learns_from(request, row)) continue;
      active.push_back(&request);
      if (out.tree_of(request.method->tree_key) < count(rules)) continue;
      out.tree_keys.push_back(request.method->tree_key);
      rules.push_back(request.method->tree);
    }
    out.trees = build_trees(stage_.compute(), basket, rules);
    std::erase_if(active, [&](const GroupingRequest* request) {
      return out.trees[out.tree_of(request->method->tree_key)].fault.has_value();
    });
    if (active.empty()) return out;

    std::map<std::string, std::pair<const Strategy*, std::vector<LevelNeeds>>> bases;
    for (const GroupingRequest* request : active) {
      auto& [base, needs] = bases[request->method->base_key];
      base = request->method->base;
      needs.resize(rules.size());
      const int tree = out.tree_of(request->method->tree_key);
      add_needs(*request, row, out.trees[tree], needs[tree]);
    }
    const GroupPanel groups(basket, out.trees);
    Results nested;
    Stage own(stage_.compute(), stage_.options(), task, nested);
    for (const auto& [key, asked] : bases) {
      Task part(task, 1.0 / count(bases));
      out.fits[key] =
          fit_levels(*asked.first, basket, groups, out.trees, asked.second, treatment_, own, part);
    }
    out.tally.add(nested);
    return out;
  }

  // For what may have come from a checkpoint.
  void require_whole(const Origin& origin) const {
    Unpacker::require(origin.trees.size() == origin.tree_keys.size());
    for (const Tree& tree : origin.trees) require_fit(tree, origin.basket);
    for (const auto& [key, fits] : origin.fits) require_fit(fits, origin.trees, origin.basket);
    const Row row = origin.basket.origin;
    for (const GroupingRequest& request : requests_) {
      if (!forecasts_at(request, row) && !learns_from(request, row)) continue;
      const int tree = origin.tree_of(request.method->tree_key);
      Unpacker::require(
          tree < count(origin.trees) &&
          (origin.trees[tree].fault || origin.fits.contains(request.method->base_key)));
    }
  }

  void add_curves(Origin& origin) const {
    for (const GroupingRequest& request : requests_) {
      if (!learns_from(request, origin.basket.origin)) continue;
      const GroupingMethod& method = *request.method;
      const int tree = origin.tree_of(method.tree_key);
      if (origin.trees[tree].fault) continue;
      const LevelFits& fits = origin.fits.at(method.base_key);
      origin.curves[{method.base_key, method.tree_key}] =
          error_curve(origin.basket, origin.trees[tree], fits, fits.trees[tree]);
    }
  }

  static void add_needs(const GroupingRequest& request, Row origin, const Tree& tree,
                        LevelNeeds& needs) {
    const GroupingMethod& method = *request.method;
    const auto raise = [](int& number, int least) { number = std::max(number, least); };
    raise(needs.steps,
          forecasts_at(request, origin) ? request.paths[0].schedule().steps.back() : 1);
    if (method.rule == LevelRule::in_sample) raise(needs.in_sample, method.past);
    if (method.rule == LevelRule::out_of_sample) raise(needs.out_of_sample, method.past);
    if (method.rule == LevelRule::probability) {
      needs.level = probable_level(tree);
    } else {
      needs.every_level = true;
    }
  }

  void conclude(Origin& origin) {
    const Row row = origin.basket.origin;
    stage_.add(origin.tally);
    std::vector<bool> is_written(origin.trees.size());
    for (const GroupingRequest& request : requests_) {
      if (!forecasts_at(request, row)) continue;
      const int tree = origin.tree_of(request.method->tree_key);
      if (!is_written[tree]) {
        tables_.add_tree(origin.tree_keys[tree], origin.basket, origin.trees[tree]);
        is_written[tree] = true;
      }
      const std::optional<Fault> fault =
          origin.trees[tree].fault ? origin.trees[tree].fault : forecast(request, origin, tree);
      if (!fault) continue;
      for (Paths& part : request.paths) part.fail(row, 1, *fault);
    }
    for (auto& [key, curve] : origin.curves) {
      if (curve) curves_[key].emplace(row, std::move(*curve));
    }
  }

  std::optional<Fault> forecast(const GroupingRequest& request, const Origin& origin, int index) {
    const GroupingMethod& method = *request.method;
    const Basket& basket = origin.basket;
    const Tree& tree = origin.trees[index];
    const LevelFits& fits = origin.fits.at(method.base_key);
    const TreeFits& levels = fits.trees[index];
    FitCount count_of = [](const TreeFits::Fit& fit) {
      return fit.last_level - fit.first_level + 1;
    };
    if (method.rule == LevelRule::fc2) {
      count_of = [&](const TreeFits::Fit& fit) {
        return fit.first_level == tree.groups[fit.group].first_level ? 1 : 0;
      };
    } else if (method.rule != LevelRule::fc1) {
      const std::optional<int> level = choose(method, basket.origin, tree, levels);
      if (!level) return no_choice(method, levels);
      count_of = [chosen = *level](const TreeFits::Fit& fit) {
        return fit.first_level <= chosen && chosen <= fit.last_level ? 1 : 0;
      };
      tables_.add_groups(method, basket, tree, *level);
      describe(request.paths[0], basket.origin, tree, *level);
    }
    const auto parts = request.paths.subspan(1);
    if (!write_components(basket, tree, fits, levels, count_of, parts)) {
      stage_.note(kAdditiveNote, fmt::format("\"{}\"", target_.panel.name(target_.series)));
    }
    for (int part = 0; part < count(parts) && treatment_.has_own_histories(); ++part) {
      parts[part].fill_history(basket.origin,
                               fits.parts[part].around(target_.panel, basket.origin));
    }
    return std::nullopt;
  }

  std::optional<int> choose(const GroupingMethod& method, Row origin, const Tree& tree,
                            const TreeFits& levels) {
    if (method.rule == LevelRule::probability) return probable_level(tree);
    if (method.rule != LevelRule::threshold) {
      return level_of_least_error(
          method.rule == LevelRule::in_sample ? levels.in_sample : levels.out_of_sample,
          method.past);
    }
    std::vector<const SmoothingSpline*> curves;
    for (const auto& [row, curve] : curves_[{method.base_key, method.tree_key}]) {
      if (row >= method.first_learned(treatment_, origin)) curves.push_back(&curve);
    }
    return curves.empty() ? std::nullopt : std::optional(threshold_level(tree, curves));
  }

  static Fault no_choice(const GroupingMethod& method, const TreeFits& levels) {
    if (!levels.faults.empty()) return levels.faults.begin()->second;
    if (method.rule == LevelRule::threshold) {
      return {"choose=threshold has no earlier origin with an error at every level"};
    }
    if (method.rule == LevelRule::in_sample && levels.lacks_residuals) {
      return {"the model has no in-sample errors, which choose=out_of_sample does without"};
    }
    return {fmt::format("none of the last {} periods has an error {} at every level", method.past,
                        method.rule == LevelRule::in_sample ? "in the sample" : "of a refit")};
  }

  void describe(Paths& choices, Row origin, const Tree& tree, int level) const {
    if (!stage_.options().wants_details) return;
    for (const int step : choices.schedule().steps) {
      choices.describe(origin, step, {0, "level", static_cast<double>(level)});
      choices.describe(origin, step, {0, "groups", static_cast<double>(tree.levels() - level)});
    }
  }

  const Target& target_;
  const Treatment& treatment_;
  std::vector<RowSpan> spoilt_ = rows_holding(treatment_.excluded, target_.panel);
  std::span<const GroupingRequest> requests_;
  GroupingTables& tables_;
  Stage& stage_;
  // Of the origins that are concluded, by base and tree
  std::map<std::pair<std::string, std::string>, std::map<Row, SmoothingSpline>> curves_;
};

}  // namespace

void regroup(const Target& target, const Treatment& treatment,
             std::span<const GroupingRequest> requests, GroupingTables& tables, Stage& stage,
             Task& task) {
  Regrouping(target, treatment, requests, tables, stage).run(task);
}

}  // namespace aggcast
