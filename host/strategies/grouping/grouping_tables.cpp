#include "host/strategies/grouping/grouping_tables.hpp"

namespace aggcast {

using enum Table::Kind;

GroupingTables::GroupingTables()
    : tree_({{"by", text},
             {"origin", date},
             {"level", integer},
             {"left", text},
             {"right", text},
             {"size", integer},
             {"height", number},
             {"probability", number},
             {"target", text}}),
      groups_({{"model", text},
               {"origin", date},
               {"series", text},
               {"group", text},
               {"by", text},
               {"level", integer},
               {"target", text}}) {}

namespace {

// A component's name, or `#` and the level of the merge that made the group.
std::string name_of_group(const Basket& basket, const Tree::Group& group) {
  if (group.first_level > 0) return "#" + std::to_string(group.first_level);
  return basket.target.panel.name(basket.series(group.parts[0]));
}

}  // namespace

void GroupingTables::add_tree(const std::string& name, const Basket& basket, const Tree& tree) {
  const PanelData& panel = basket.target.panel;
  const std::string origin = panel.calendar.first_day(basket.origin).iso();
  for (int level = 1; level < tree.levels(); ++level) {
    const kernels::Merge& merge = tree.merges[level - 1];
    const Tree::Group &left = tree.groups[merge.left], &right = tree.groups[merge.right];
    const bool is_odds = tree.by == kernels::Dissimilarity::bayes;
    tree_.add_row(name, origin, level, name_of_group(basket, left), name_of_group(basket, right),
                  count(left.parts) + count(right.parts), merge.height,
                  is_odds ? 1 / (1 + std::exp(merge.height)) : kMissing,
                  panel.name(basket.target.series));
  }
}

void GroupingTables::add_groups(const GroupingMethod& method, const Basket& basket,
                                const Tree& tree, int level) {
  const PanelData& panel = basket.target.panel;
  const std::string origin = panel.calendar.first_day(basket.origin).iso();
  for (const Tree::Group& group : tree.groups) {
    if (level < group.first_level || level > group.last_level) continue;
    const std::string name = name_of_group(basket, group);
    for (const int part : group.parts) {
      groups_.add_row(method.label, origin, panel.name(basket.series(part)), name, method.tree_key,
                      level, panel.name(basket.target.series));
    }
  }
}

void GroupingTables::finish(Stage& stage) && {
  stage.add_table({"tree", std::move(tree_).finish()});
  stage.add_table({"groups", std::move(groups_).finish()});
}

}  // namespace aggcast
