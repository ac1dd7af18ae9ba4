// The files of `--assume`, checked against the data and the dates that are forecast.
#pragma once

#include <string>
#include <vector>

#include "host/data/scenario.hpp"
#include "host/evaluate/setup.hpp"

namespace aggcast {

/// One for each file. @throws InputError
std::vector<Scenario> read_scenarios(const Setup& setup, std::vector<std::string>& warnings);

}  // namespace aggcast
