#pragma once

#include <string>

#include "host/studies/study.hpp"

namespace aggcast {

/// Each table with our value beside the printed one, then a verdict.
std::string summarise(const Study& study, int runs, const Replication& replication);

}  // namespace aggcast
