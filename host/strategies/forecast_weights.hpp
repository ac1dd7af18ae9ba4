// The weights of a bottom-up forecast, forecast in their turn (Brüggemann and Lütkepohl, 2011).
#pragma once

#include "host/strategies/strategy.hpp"

namespace aggcast {

/// @throws InputError unless the rule has weights that may move in every period.
void require_period_weights(std::string_view place, const Aggregation& aggregation);

class ForecastWeights {
 public:
  static std::vector<Key> keys();
  ForecastWeights(const Spec& spec, const KeyValues& values, const CommonKeys& common);

  /// A node for each part, which holds its weight at every step or a fault that all share.
  /// None under `weights=last`.
  std::vector<Node> plan(Planner& planner, const Aggregation& aggregation,
                         const Schedule& schedule) const;

 private:
  std::string place_;
  std::unique_ptr<Strategy> model_;
  bool rescales_;
};

/// The rule from one step to the next, under the paths of those nodes.
RuleStep step_under(std::span<const Paths* const> weights, const Aggregation& aggregation,
                    Row origin, int step, std::span<const double> parts_before,
                    double total_before);

}  // namespace aggcast
