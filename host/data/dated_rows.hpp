// Where every reader ends: rows with dates, in the order given, checked and put on a calendar here.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/data/panel_data.hpp"

namespace aggcast {

struct DatedRows {
  Source source;  ///< Its `lines` has one entry for each of these rows, or none for memory.
  std::vector<std::string> names;               ///< Distinct, and none is empty.
  std::vector<std::optional<Transform>> codes;  ///< One per name, or none at all.
  std::vector<TypedDate> dates;                 ///< None for a file that has none.
  std::vector<double> values;  ///< Row by row. Each is NaN or below `kLargestValue` in size.
  std::vector<std::string> warnings;

  /// `cpi.csv`, or `the panel`.
  [[nodiscard]] std::string origin() const;
  /// `cpi.csv:214`, or `row 213`.
  [[nodiscard]] std::string place(int row) const;
  /// `line 214`, or `row 213`.
  [[nodiscard]] std::string position(int row) const;
};

/// Sorts the rows and finds their frequency. A skipped period becomes an empty row and a warning,
/// but daily and weekly data have rows only for the days with a value.
/// @throws InputError for a repeated period, or dates of no known frequency.
PanelData on_calendar(DatedRows rows);

/// Sorts the rows and makes them the panel's weights, on their own dates.
/// @throws InputError for two rows in one month, or a row whose sum is not positive.
void attach_weights(PanelData& panel, DatedRows rows);

}  // namespace aggcast
