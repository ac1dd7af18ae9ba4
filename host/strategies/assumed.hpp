// Puts a scenario's paths in place of the models' own, wherever a strategy takes a series'
// forecast.
#pragma once

#include "host/data/scenario.hpp"
#include "host/strategies/strategy.hpp"

namespace aggcast {

/// What the requests that follow assume. Get it from `Planner::shared`.
struct Assumptions {
  const Scenario* scenario = nullptr;  ///< It must outlive the plan.
  std::set<SeriesId> postponed;        ///< A strategy is to put their paths in later.
  std::set<Node> nodes;                ///< Those that hold an assumed path.
  std::set<std::string> diluted;       ///< The places of combinations that it reaches in part.
};

/// As `model.plan`, with the total as it is assumed.
Planned plan_assuming(const Strategy& model, Planner& planner, const Subject& subject);

/// Replaces the nodes of the series that have an assumption, and says whether there were any.
/// They and `schedule` have every step.
bool assume(Planner& planner, const PanelData& panel, const Schedule& schedule,
            std::span<Node> nodes);

/// The series whose assumed paths the node rests on.
std::set<SeriesId> assumed_in(Planner& planner, Node node);

/// Notes a combination whose members do not all rest on the same assumptions.
void note_dilution(Planner& planner, const std::string& place, std::span<const Node> members);

}  // namespace aggcast
