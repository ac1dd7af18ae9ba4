// What a row of a wide table has in the date column, and beside it.
#pragma once

#include <string>

#include "host/io/read/sheet.hpp"

namespace aggcast {

struct RowFacts {
  /// Reads the row into `cells`.
  RowFacts(const Sheet& sheet, int row, int date_column, Cells& cells);

  [[nodiscard]] int filled() const { return numbers + texts; }
  /// FRED's rows under the header.
  [[nodiscard]] bool holds_codes() const;
  [[nodiscard]] bool holds_factors() const;

  std::string label;
  bool dated = false;
  int size = 0, numbers = 0, texts = 0;
};

}  // namespace aggcast
