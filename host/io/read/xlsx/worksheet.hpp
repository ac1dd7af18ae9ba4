#pragma once

#include <string>
#include <vector>

#include "host/io/read/xlsx/grid.hpp"
#include "host/io/read/xlsx/number_format.hpp"
#include "host/io/read/xlsx/package.hpp"

namespace aggcast::xlsx {

/// What a workbook's sheets share.
struct Shared {
  std::vector<std::string> strings;
  std::vector<NumberFormat> formats;
  bool from_1904 = false;
  bool awaits_calculation = false;  ///< It asks the spreadsheet that opens it to calculate.
};

/// The filled rows of a part. `path` names the sheet in messages.
/// @throws InputError for a damaged sheet, or a formula that was never calculated.
std::vector<GridRow> read_worksheet(Package& package, const Shared& shared, const std::string& part,
                                    const std::string& path);

}  // namespace aggcast::xlsx
