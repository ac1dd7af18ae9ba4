#pragma once

#include <string>

#include "host/data/dated_rows.hpp"

namespace aggcast {

/// The rows of a file that is shaped like the data, for a caller that has a calendar already.
DatedRows read_dated_file(const std::string& path);

}  // namespace aggcast
