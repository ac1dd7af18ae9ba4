// A row for each series and a column for each period, or a grid of years by months.
#pragma once

#include "host/io/read/layouts/across_header.hpp"
#include "host/io/read/layouts/keyed_table.hpp"

namespace aggcast {

/// @throws InputError for a row that does not fit the header.
KeyedTable find_across_table(const Sheet& sheet, const AcrossHeader& header, RowFilter& filter);

}  // namespace aggcast
