#pragma once

#include <memory>

#include "host/io/read/sheet.hpp"

namespace aggcast {

struct JoinedDates {
  std::unique_ptr<Sheet> sheet;
  std::vector<std::string> warnings;
};

/// If the years are in one column and the months or quarters in another, and perhaps the days in a
/// third, a view with whole dates in the first and the others empty. Otherwise null. A year that
/// is left blank is the one above. Rows of half-years are blank.
JoinedDates with_whole_dates(const Sheet& sheet);

}  // namespace aggcast
