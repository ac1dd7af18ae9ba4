#pragma once

#include "host/strategies/strategy.hpp"

namespace aggcast {

/// A component's path, at every step. One that is known past the origin has its known values
/// first, and `model` forecasts on from the last of them.
Node plan_part(Planner& planner, const Strategy& model, const Subject& part);

/// For a strategy that starts every component from the origin.
void note_unused_leads(std::string_view strategy, const Aggregation& aggregation, Stage& stage);

}  // namespace aggcast
