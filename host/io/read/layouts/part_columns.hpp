// Finds the columns that each hold a part of the date.
#pragma once

#include <optional>
#include <string>

#include "host/io/read/layouts/date_parts.hpp"
#include "host/io/read/sheet.hpp"

namespace aggcast {

struct PartColumns {
  int first_row = 0, year = 0, season = 0;
  std::optional<int> day;
  std::string season_heading;
  int months = 0;  ///< In a period that is given as a bare number, or 0 if none may be.

  /// Reads a cell of the column of seasons.
  [[nodiscard]] std::optional<Season> season_of(std::string_view text) const;
};

/// @throws InputError for periods that are numbered, but neither as months nor as quarters.
std::optional<PartColumns> find_part_columns(const Sheet& sheet);

}  // namespace aggcast
