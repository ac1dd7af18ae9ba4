#include "host/io/read/layouts/frequency_blocks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "host/core/numbers.hpp"
#include "host/core/text.hpp"

namespace aggcast {

std::vector<bool> choose_frequency(DatedRows& rows) {
  std::map<int, int> sizes;
  for (const TypedDate& date : rows.dates) ++sizes[date.months];
  std::vector<bool> kept(rows.dates.size(), true);
  // A day may stand for a period of any length.
  if (sizes.size() < 2 || sizes.contains(0)) return kept;
  const auto [finest, most] = *sizes.begin();
  const auto name = [](int months) { return Calendar(12 / months, {}).frequency_name(); };
  std::vector<std::string> others;
  for (const auto& [months, size] : sizes) {
    if (months == finest) continue;
    if (size >= most) return kept;
    others.push_back(plural(size, fmt::format("{} date", name(months))));
  }
  for (int row = 0; row < count(kept); ++row) kept[row] = rows.dates[row].months == finest;
  const auto first = static_cast<int>(std::ranges::find(kept, false) - kept.begin());
  rows.warnings.push_back(fmt::format("{}: the {} data are read; left out, from here: {}.",
                                      rows.place(first), name(finest), enumerate(others)));
  return kept;
}

void keep_rows(DatedRows& rows, const std::vector<bool>& kept) {
  const std::size_t width = rows.names.size();
  std::size_t size = 0;
  for (std::size_t row = 0; row < kept.size(); ++row) {
    if (!kept[row]) continue;
    if (size < row) {
      rows.dates[size] = rows.dates[row];
      rows.source.lines[size] = rows.source.lines[row];
      std::copy_n(rows.values.data() + row * width, width, rows.values.data() + size * width);
    }
    ++size;
  }
  rows.dates.resize(size);
  rows.source.lines.resize(size);
  rows.values.resize(size * width);
}

}  // namespace aggcast
