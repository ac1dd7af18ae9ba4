// Finds a wide table in a sheet: dates down one column, and a series in each of the others.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/io/read/sheet.hpp"

namespace aggcast {

inline constexpr int kNoDates = -1;

/// `column 3 ("energy")`.
std::string describe_column(std::span<const std::string> names, int column);

struct WideLayout {
  int date_column = 0;  ///< Or `kNoDates`.
  int header_row = 0;
  std::optional<int> codes_row;     ///< FRED's transformation codes.
  int first_row = 0, last_row = 0;  ///< The first and last with a date.
  std::vector<std::string> names;   ///< One per column, up to the last that the header names.
  std::vector<std::string> warnings;

  [[nodiscard]] std::string describe(int column) const { return describe_column(names, column); }
};

/// Titles, units and footers are passed over, but never a row that looks like data.
/// @throws InputError if there is no such table, or its header is missing or in doubt.
WideLayout find_wide_layout(const Sheet& sheet);
/// The same for a table without dates: the first widest row of text is its header, and its data run
/// from the first row with a number to the last with two cells.
WideLayout find_undated_layout(const Sheet& sheet);

/// Says why a sheet has no row with a date and a number.
[[noreturn]] void refuse_without_table(const Sheet& sheet, bool has_dates);

}  // namespace aggcast
