#pragma once

#include <string>
#include <vector>

#include "host/evaluate/setup.hpp"

namespace aggcast {

/// Of the totals that the rule does not reproduce, each with a rule that does, of parts of the
/// hierarchy that hang loose, and of doubtful weights.
std::vector<std::string> rule_warnings(const Setup& setup);

/// The rule, if there is one, by which the other series of its file make the panel's first series.
std::optional<Aggregation::Rule> rule_that_rebuilds_first(const PanelData& panel);

}  // namespace aggcast
