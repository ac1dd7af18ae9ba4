// Which of the rows above a wide table's data name its series.
#pragma once

#include <string>
#include <vector>

#include "host/io/read/sheet.hpp"

namespace aggcast {

struct WideHeader {
  std::vector<int> rows;  ///< From the top. Usually one.
  /// One per column if they are made from several rows or from a title, and otherwise none.
  std::vector<std::string> names;
};

/// The data run from `first_row` to `last_row`. @throws InputError if nothing names them.
WideHeader find_wide_header(const Sheet& sheet, int date_column, int first_row, int last_row);

}  // namespace aggcast
