// Hierarchies of an aggregate's components (Cobb, 2017). See docs/grouping.md. CPU only.
#pragma once

#include <cstdint>

#include "kernels/api/common.hpp"

namespace aggcast::kernels {

enum class Dissimilarity : std::int32_t { pearson, spearman, factor, persistence, errors, bayes };

struct ClusterRule {
  Dissimilarity by = Dissimilarity::pearson;
  std::int32_t error_periods = 0;  ///< For `errors`.
  double concentration = 0;        ///< For `bayes`.

  /// The fewest changes that it works on.
  [[nodiscard]] std::int32_t fewest_changes() const {
    constexpr std::int32_t kForAutoregression = 4;
    return kForAutoregression + (by == Dissimilarity::errors ? error_periods : 0);
  }
};

/// One window, and the rules by which it is clustered.
struct ClusterBatch {
  Matrix levels;                    ///< A column for each component, with no missing value.
  const double* weights = nullptr;  ///< None is 0.
  bool in_logs = false;             ///< The weights apply to the levels' logarithms.
  /// Ascending: the rows whose change on the row before is used.
  const std::int32_t* changes = nullptr;
  std::int32_t change_count = 0;
  const ClusterRule* rules = nullptr;
  std::int32_t rule_count = 0;
};

/// Of N components, cluster i is component i, and cluster N + k the result of merge k.
struct Merge {
  std::int32_t left = 0, right = 0;  ///< `left` holds the lowest component of the two.
  double height = 0;                 ///< The dissimilarity; for `bayes`, minus the log odds.
};

struct ClusterResult {
  Merge* merges = nullptr;  ///< N - 1 for each rule, in order.
};

}  // namespace aggcast::kernels
