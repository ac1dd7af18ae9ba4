// The codes that describe each series of a file, and the names that come of them.
#pragma once

#include <string>
#include <vector>

#include "host/io/read/layouts/code_column.hpp"

namespace aggcast {

struct SeriesKeys {
  std::vector<CodeColumn> columns;  ///< Each has a row for each series.
  /// The fewest columns that tell the series apart, or the best name for a lone series.
  std::vector<int> naming;

  SeriesKeys() = default;
  /// No two of the series may agree in every column.
  SeriesKeys(std::vector<CodeColumn> all, int series);

  /// Its codes in those columns, joined by commas.
  [[nodiscard]] std::string name(int series, const std::vector<int>& chosen) const;
};

}  // namespace aggcast
