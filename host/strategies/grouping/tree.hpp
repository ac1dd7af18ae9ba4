// A hierarchy of a basket's components. Level l is the partition after l merges.
#pragma once

#include "host/strategies/grouping/basket.hpp"
#include "kernels/api/cluster.hpp"

namespace aggcast {

struct Tree {
  struct Group {
    std::vector<int> parts;       ///< Ascending.
    int first_level, last_level;  ///< Those that it is a group of.
  };

  [[nodiscard]] int levels() const { return count(merges) + 1; }

  kernels::Dissimilarity by = kernels::Dissimilarity::pearson;
  std::vector<Group> groups;  ///< The basket's members, then the result of each merge.
  std::vector<kernels::Merge> merges;
  std::optional<Fault> fault;  ///< If there is one, there is nothing else.
};

/// One for each rule.
std::vector<Tree> build_trees(const Compute& compute, const Basket& basket,
                              std::span<const kernels::ClusterRule> rules);

}  // namespace aggcast
