#pragma once

#include "host/data/dated_rows.hpp"
#include "host/io/read/conventions.hpp"
#include "host/io/read/sheet.hpp"
#include "host/io/read/wide_layout.hpp"

namespace aggcast {

/// Reads the sheet's wide table. Of the source, it fills the path and the lines.
/// @throws InputError naming the line, the column, the text found and the remedy.
DatedRows read_wide_table(const Sheet& sheet, WideLayout layout, const Conventions& conventions);
/// The same for a table without dates, whose rows are taken as they stand.
DatedRows read_undated_table(const Sheet& sheet, const Conventions& conventions = {});

}  // namespace aggcast
