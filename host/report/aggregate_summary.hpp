#pragma once

#include <string>

#include "host/evaluate/aggregate_run.hpp"

namespace aggcast {

/// How close each rebuilt total came, and the largest contributions to its last change.
std::string summarise(const AggregateRun& run);

}  // namespace aggcast
