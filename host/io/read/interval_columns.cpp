#include "host/io/read/interval_columns.hpp"

#include <fmt/format.h>

#include <map>

#include "host/core/numbers.hpp"
#include "host/core/text.hpp"

namespace aggcast {
namespace {

// By level.
std::map<double, int> columns_of(std::string_view prefix, std::span<const std::string> names) {
  std::map<double, int> columns;
  for (int column = 0; column < count(names); ++column) {
    const std::string name = to_lower(trim(names[column]));
    if (!name.starts_with(prefix)) continue;
    const auto level = to_number(std::string_view(name).substr(prefix.size()));
    if (level && *level >= 1 && *level < 100) columns.emplace(*level, column);
  }
  return columns;
}

}  // namespace

std::string at_level(std::string_view stem, double level) {
  return fmt::format("{}_{}", stem, level);
}

std::vector<IntervalColumns> find_interval_columns(std::span<const std::string> names) {
  const std::map<double, int> uppers = columns_of("upper_", names);
  std::vector<IntervalColumns> intervals;
  for (const auto& [level, lower] : columns_of("lower_", names)) {
    if (uppers.contains(level)) intervals.push_back({level, lower, uppers.at(level)});
  }
  return intervals;
}

}  // namespace aggcast
