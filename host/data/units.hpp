// What a series' values are. Rates stay as they are given: models, transforms and rules take them
// for its levels, and only a measure chains them into an index.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace aggcast {

enum class Units : std::uint8_t { level, pop, logdiff };

std::span<const std::string> units_names();
const std::string& name_of(Units units);

/// Between a rate and its index over that of the period before.
double growth_factor(Units units, double rate);
double rate_of(Units units, double factor);

}  // namespace aggcast
