// Rows that end before their last value, which is then taken as missing.
#pragma once

#include <string>
#include <vector>

#include "host/io/read/sheet.hpp"

namespace aggcast {

class ShortRows {
 public:
  /// It must not outlive the sheet.
  explicit ShortRows(const Sheet& sheet) : sheet_(sheet) {}

  /// @throws InputError if the file stops in that row, as a broken download does.
  void add(int row, int cells);
  void warn(std::vector<std::string>& warnings) const;

 private:
  const Sheet& sheet_;
  std::vector<int> rows_;
};

/// The warning for such rows, of which there is one at least.
std::string ends_early(const Sheet& sheet, std::span<const int> rows);

inline constexpr const char* kStopsInRow =
    "The file stops in this row. Download it again, or give the row all its cells.";

}  // namespace aggcast
