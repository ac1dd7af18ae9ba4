// The codes to the left of each row of a file whose dates run across.
#pragma once

#include <span>
#include <vector>

#include "host/io/read/layouts/across_header.hpp"
#include "host/io/read/layouts/code_column.hpp"

namespace aggcast {

struct AcrossKeys {
  std::vector<int> rows;            ///< Those of the sheet that hold data.
  std::vector<CodeColumn> columns;  ///< Each has a code for each of those.
  bool is_compound = false;         ///< They share a cell, as in `unit,geo\time`.
  std::vector<std::string> warnings;
};

/// @throws InputError for a row that does not fit the header.
AcrossKeys read_across_keys(const Sheet& sheet, const AcrossHeader& header);

}  // namespace aggcast
