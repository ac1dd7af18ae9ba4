#include "host/evaluate/excluded_rows.hpp"

#include "host/core/errors.hpp"
#include "host/data/exclusion.hpp"
#include "host/evaluate/contest.hpp"

namespace aggcast {

std::vector<RowSpan> excluded_rows(const PanelData& panel, std::span<const std::string> periods,
                                   std::vector<std::string>& warnings) {
  if (periods.empty()) return {};
  const Calendar& calendar = panel.calendar;
  if (!calendar.is_dated()) refuse("--exclude needs dates, but {} has none.", panel.place(0, -1));
  const std::string data = fmt::format("the data, which run from {} to {}", calendar.label(0),
                                       calendar.label(panel.rows - 1));

  std::vector<bool> is_excluded(panel.rows);
  for (const std::string& text : periods) {
    const Period period("--exclude", text);
    bool has_rows = false;
    for (Row row = 0; row < panel.rows; ++row) {
      if (!period.touches(calendar.first_day(row), 12 / calendar.periods_per_year())) continue;
      is_excluded[row] = has_rows = true;
    }
    if (!has_rows) warnings.push_back(fmt::format("--exclude {} is outside {}.", text, data));
  }

  std::vector<RowSpan> spans;
  for (Row row = 0; row < panel.rows; ++row) {
    if (!is_excluded[row]) continue;
    if (row == 0 || !is_excluded[row - 1]) spans.push_back({row, row});
    spans.back().last = row;
  }
  if (rows_kept(spans, 0, panel.rows - 1) == 0) refuse("--exclude leaves nothing of {}.", data);
  return spans;
}

}  // namespace aggcast
