#pragma once

#include <string>

#include "host/data/dated_rows.hpp"

namespace aggcast {

/// The rows of a file that is shaped like the data, for a caller that has a calendar already. Of
/// the options, it takes those for dates and numbers.
DatedRows read_dated_file(const std::string& path, const ReadOptions& options);

/// The file as `read` gives it alone, but a `--where` may be meant for other files of the run.
Panel read_alone(const std::string& path, const ReadOptions& options);

}  // namespace aggcast
