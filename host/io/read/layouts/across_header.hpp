// Finds a row of periods: dates, months or quarters under a row of years, or the months of a grid
// that has a row for each year.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/io/read/sheet.hpp"

namespace aggcast {

struct AcrossHeader {
  int row = 0;
  int first_column = 0;  ///< Of the periods. The keys are to its left.
  /// For each column: a date, in a grid a part of one, or else nothing.
  std::vector<std::string> periods;
  /// For each column, the words before its date, as in `CPI 2020M01`. Empty if there are none.
  std::vector<std::string> variables;
  /// In a grid, the column with each row's part of the date: its year, or else its month.
  std::optional<int> part_column;
};

/// Three months by name, or else a whole year: M1, M2 and M3 are money.
bool are_seasons(std::span<const std::string> texts);

/// Nothing if the dates run down a column.
std::optional<AcrossHeader> find_across_header(const Sheet& sheet);

}  // namespace aggcast
