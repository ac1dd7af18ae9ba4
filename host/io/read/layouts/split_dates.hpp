#pragma once

#include <memory>

#include "host/io/read/sheet.hpp"

namespace aggcast {

/// If the years are in one column and the months or quarters in another, and perhaps the days in a
/// third, a view with whole dates in the first and the others empty. Otherwise null. A year that
/// is left blank is the one above.
std::unique_ptr<Sheet> with_whole_dates(const Sheet& sheet);

}  // namespace aggcast
