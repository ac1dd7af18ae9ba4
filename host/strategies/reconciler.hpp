// Makes one origin's forecasts of a total, its subtotals and its components agree under the rule.
#pragma once

#include "host/strategies/strategy.hpp"

namespace aggcast {

enum class Reconciliation : std::uint8_t { mint, ols, wls_struct, wls_var, multilevel };

inline bool uses_errors(Reconciliation method) {
  return method == Reconciliation::mint || method == Reconciliation::wls_var;
}

/// The series that are reconciled: the total, its subtotals, then the components.
struct Tiers {
  explicit Tiers(const Target& target);

  [[nodiscard]] int parts() const { return count(series) - count(aggregates); }

  std::vector<SeriesId> series;
  std::vector<const Aggregation*> aggregates;
  std::vector<std::vector<int>> members;  ///< By aggregate: its parts' places among the components.
};

struct Reconciled {
  /// By step from 1, then by series. It ends before the step that `fault` is about.
  std::vector<std::vector<double>> levels;
  Fault fault;
  int errors = 0;  ///< The dates that the covariance rests on.
  double shrinkage = kMissing;
  bool is_singular = false, is_additive = false;
};

struct ReconcileRequest {
  const Tiers& tiers;
  Reconciliation method;
  double reliability;                   ///< Of an aggregate's forecast, where a component's is 1.
  std::span<const Paths* const> bases;  ///< By series.
  Row first, origin;                    ///< The window.
  int steps;
};

Reconciled reconcile(const Device& cpu, const ReconcileRequest& request);

}  // namespace aggcast
