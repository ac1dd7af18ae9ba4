// The columns `lower_80`, `upper_80` and so on of a table of forecasts.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace aggcast {

/// `lower_80` or `coverage_97.5`.
std::string at_level(std::string_view stem, double level);

struct IntervalColumns {
  double level;      ///< In per cent.
  int lower, upper;  ///< Positions among the names.
};

/// By ascending level. An end without its partner makes no interval.
std::vector<IntervalColumns> find_interval_columns(std::span<const std::string> names);

}  // namespace aggcast
