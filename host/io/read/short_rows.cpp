#include "host/io/read/short_rows.hpp"

#include "host/core/errors.hpp"
#include "host/core/text.hpp"

namespace aggcast {

void ShortRows::add(int row, int cells) {
  if (!sheet_.end_of(row).has_line_break) {
    refuse("{}: the row has {}, and ends before its last value.\n{}", sheet_.place(row),
           plural(cells, "cell"), kStopsInRow);
  }
  rows_.push_back(row);
}

void ShortRows::warn(std::vector<std::string>& warnings) const {
  if (!rows_.empty()) warnings.push_back(ends_early(sheet_, rows_));
}

std::string ends_early(const Sheet& sheet, std::span<const int> rows) {
  const std::size_t more = rows.size() - 1;
  return fmt::format(
      "{}: this row {} last cells are taken as missing.", sheet.place(rows.front()),
      more == 0 ? "ends early; its" : fmt::format("and {} more end early; their", more));
}

}  // namespace aggcast
