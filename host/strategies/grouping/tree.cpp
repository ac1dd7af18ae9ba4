#include "host/strategies/grouping/tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "host/core/text.hpp"

namespace aggcast {
namespace {

// The window's changes that every member has and that are not excluded, and the levels that they
// are between.
struct Changes {
  explicit Changes(const Basket& basket) {
    const PanelData& panel = basket.target.panel;
    const auto is_complete = [&](Row row) {
      return std::ranges::none_of(basket.members, [&](int part) {
        return is_missing(panel.levels(basket.series(part))[row]);
      });
    };
    for (Row row = std::max(basket.first, 1); row <= basket.origin; ++row) {
      if (!is_complete(row) || !is_complete(row - 1) || touches(basket.excluded, row, row))
        continue;
      if (rows.empty() || rows.back() != row - 1) rows.push_back(row - 1);
      ends.push_back(count(rows));
      rows.push_back(row);
    }
    const bool are_rates = std::ranges::all_of(basket.members, [&](int part) {
      return panel.series[basket.series(part)].units != Units::level;
    });
    in_logs = basket.form.in_logs || are_rates;
    for (const int part : basket.members) {
      weights.push_back(basket.form.multipliers[part]);
      const SeriesId series = basket.series(part);
      const double unit = panel.series[series].units == Units::pop ? 0.01 : 1;
      // Rates are the log changes of the index that is clustered.
      double log_index = 0;
      for (const Row row : rows) {
        const double value = panel.levels(series)[row];
        log_index += unit * value;
        levels.push_back(are_rates ? std::exp(log_index) : value);
      }
    }
  }

  std::vector<Row> rows;
  std::vector<std::int32_t> ends;  // in `rows`
  std::vector<double> levels, weights;
  bool in_logs = false;
};

Fault too_few_changes(const Basket& basket, int changes, int needed) {
  const auto observed = [&](int part) {
    const auto levels = basket.target.panel.levels(basket.series(part));
    return std::count_if(&levels[basket.first], &levels[basket.origin] + 1,
                         std::not_fn(is_missing));
  };
  const int shortest = std::ranges::min(basket.members, {}, observed);
  std::string detail =
      fmt::format("they share {}, and {} are needed", plural(changes, "change"), needed);
  if (observed(shortest) <= basket.origin - basket.first) {
    detail += fmt::format("; \"{}\" has {}", basket.target.panel.name(basket.series(shortest)),
                          plural(observed(shortest), "value"));
  }
  return {"the window is too short to cluster the components", detail};
}

Tree tree_of(const Basket& basket, kernels::Dissimilarity by,
             std::span<const kernels::Merge> merges) {
  Tree tree{.by = by, .merges = {merges.begin(), merges.end()}};
  const int top = count(merges);
  for (const int part : basket.members) tree.groups.push_back({{part}, 0, top});
  for (int level = 1; level <= top; ++level) {
    Tree::Group &left = tree.groups[merges[level - 1].left],
                &right = tree.groups[merges[level - 1].right];
    left.last_level = right.last_level = level - 1;
    std::vector<int> parts;
    std::ranges::merge(left.parts, right.parts, std::back_inserter(parts));
    tree.groups.push_back({std::move(parts), level, top});
  }
  return tree;
}

}  // namespace

std::vector<Tree> build_trees(const Compute& compute, const Basket& basket,
                              std::span<const kernels::ClusterRule> rules) {
  std::vector<Tree> trees(rules.size(), Tree{.fault = basket.fault});
  if (basket.fault) return trees;
  const Changes changes(basket);
  const int size = count(basket.members), rows = count(changes.rows);
  std::vector<kernels::ClusterRule> feasible;
  for (int i = 0; i < count(rules); ++i) {
    if (count(changes.ends) >= rules[i].fewest_changes()) {
      feasible.push_back(rules[i]);
    } else {
      trees[i].fault = too_few_changes(basket, count(changes.ends), rules[i].fewest_changes());
    }
  }
  std::vector<kernels::Merge> merges(feasible.size() * (size - 1));
  compute.cpu().run(&kernels::Backend::cluster,
                    kernels::ClusterBatch{{changes.levels.data(), rows, size, rows},
                                          changes.weights.data(),
                                          changes.in_logs,
                                          changes.ends.data(),
                                          count(changes.ends),
                                          feasible.data(),
                                          count(feasible)},
                    kernels::ClusterResult{merges.data()});
  std::span rest(merges);
  for (int i = 0; i < count(rules); ++i) {
    if (trees[i].fault) continue;
    trees[i] = tree_of(basket, rules[i].by, rest.first(size - 1));
    rest = rest.subspan(size - 1);
  }
  return trees;
}

}  // namespace aggcast
