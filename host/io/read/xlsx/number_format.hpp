// A workbook holds a date or a percentage as a plain number, and only its format tells which.
#pragma once

#include <pugixml.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace aggcast::xlsx {

struct NumberFormat {
  enum class Kind : std::uint8_t { plain, date, percent };
  Kind kind = Kind::plain;
  int whole_digits = 0, decimals = 0;  ///< Both 2 for `00.00`, which shows 1.1 as the code 01.10.
};

/// The format of each style that a cell may name.
std::vector<NumberFormat> read_formats(pugi::xml_node style_sheet);

/// Text with a decimal point that reads back exactly, however few digits the format shows.
std::string spell_number(double value, NumberFormat format);

/// `2020-03-01` for a count of days; nothing if its year would not have four digits.
std::optional<std::string> spell_day(double serial, bool from_1904);

}  // namespace aggcast::xlsx
