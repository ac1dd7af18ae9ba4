// Where long files and files with dates across meet: cells that each have a series and a period.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/io/read/date_column.hpp"
#include "host/io/read/layouts/table.hpp"
#include "host/io/read/wide_layout.hpp"

namespace aggcast {

struct Observation {
  int series, period;
  int row, column;  ///< In the sheet.
};

struct KeyedTable {
  std::vector<CodeColumn> keys;  ///< Each has a row for each series.
  int series = 0;
  /// The file spells each series' codes as one label, which is then its name.
  bool has_labels = false;
  std::vector<DateCell> periods;
  std::vector<int> period_lines;
  int date_column = 0;
  std::vector<Observation> observations;  ///< In the order of their rows.
  std::vector<std::string> headings;      ///< Of the sheet's columns.
  std::vector<std::string> warnings;
};

/// Reads the cells, and names the series. Those without a number are left out, with a warning.
/// @throws InputError for a cell that is no number, or a series with two values for a date.
DataTable read_keyed(const Sheet& sheet, KeyedTable table, const Conventions& conventions);

}  // namespace aggcast
