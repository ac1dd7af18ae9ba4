#include "host/data/units.hpp"

#include <array>
#include <cmath>

namespace aggcast {

std::span<const std::string> units_names() {
  static const std::array<std::string, 3> names = {"level", "pop", "logdiff"};
  return names;
}

const std::string& name_of(Units units) { return units_names()[static_cast<int>(units)]; }

double growth_factor(Units units, double rate) {
  return units == Units::pop ? 1 + rate / 100 : std::exp(rate);
}

double rate_of(Units units, double factor) {
  return units == Units::pop ? 100 * (factor - 1) : std::log(factor);
}

}  // namespace aggcast
