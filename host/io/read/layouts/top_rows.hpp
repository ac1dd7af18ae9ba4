// A layout shows in the top left corner of a sheet, so a plain wide file pays little for the
// search.
#pragma once

#include "host/io/read/date_text.hpp"
#include "host/io/read/number_text.hpp"
#include "host/io/read/sheet.hpp"

namespace aggcast {

inline constexpr int kTopRows = 60, kLeadingColumns = 40;

/// Whether a row has a date finer than a year and then a number, which ends the search.
inline bool starts_dated_rows(const Cells& cells) {
  const auto first = parse_date(cells[0]);
  return first && first->date.months != 12 && could_be_number(cells[1]) && !parse_date(cells[1]);
}

}  // namespace aggcast
