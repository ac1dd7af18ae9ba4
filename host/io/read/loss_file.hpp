// Reads a file with a column of losses for each model.
#pragma once

#include "host/data/dated_rows.hpp"
#include "host/io/read/conventions.hpp"
#include "host/io/read/sheet.hpp"

namespace aggcast {

/// With a column of dates it is read as data are, at any frequency. Without, the result has no
/// dates. Either way the rows are in the file's order.
/// @throws InputError naming the line and the cause.
DatedRows read_losses(const Sheet& sheet, const Conventions& conventions);

}  // namespace aggcast
