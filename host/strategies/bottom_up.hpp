#pragma once

#include "host/strategies/strategy.hpp"

namespace aggcast {

/// The total's levels, carried on from its published one by a node for each of its parts.
/// Nodes that forecast their weights may follow those in `inputs`. `schedule` has every step, and
/// `aggregation` must outlive the plan. The total's history is filled as that of `filled_like`.
Node add_up(Planner& planner, const Aggregation& aggregation, const Schedule& schedule,
            std::vector<Node> inputs, std::optional<Node> filled_like = {});

/// Why a series' levels cannot be added up.
Fault missing_level(const std::string& name);
Fault unusable_level(const std::string& name, double level);

}  // namespace aggcast
