#pragma once

#include "host/data/panel_data.hpp"
#include "host/io/read/sheet.hpp"

namespace aggcast {

/// The columns headed `child` and `parent`, or the two of a file without a header.
/// @throws InputError naming the line.
HierarchyTable read_hierarchy(const Sheet& sheet);

}  // namespace aggcast
