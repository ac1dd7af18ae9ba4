// A row for each observation, with columns that say of which series it is.
#pragma once

#include <optional>

#include "host/io/read/layouts/keyed_table.hpp"

namespace aggcast {

/// Nothing if the table that `layout` found has a column for each series instead.
/// @throws InputError for a row with a bad date or the wrong number of cells.
std::optional<KeyedTable> find_long_table(const Sheet& sheet, const WideLayout& layout,
                                          RowFilter& filter);

}  // namespace aggcast
