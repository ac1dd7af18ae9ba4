// tree.csv and groups.csv.
#pragma once

#include "host/plan/stage.hpp"
#include "host/strategies/grouping/method.hpp"
#include "host/strategies/grouping/tree.hpp"

namespace aggcast {

class GroupingTables {
 public:
  GroupingTables();

  void add_tree(const std::string& name, const Basket& basket, const Tree& tree);
  void add_groups(const GroupingMethod& method, const Basket& basket, const Tree& tree, int level);
  void finish(Stage& stage) &&;

 private:
  TableBuilder tree_, groups_;
};

}  // namespace aggcast
