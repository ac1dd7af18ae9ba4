#include "host/data/observations.hpp"

#include <algorithm>
#include <utility>

#include "host/core/numbers.hpp"
#include "host/core/table_builder.hpp"
#include "host/data/own_series.hpp"

namespace aggcast {

Table observations(const PanelData& panel, std::span<const SeriesId> series) {
  using enum Table::Kind;
  TableBuilder table({{"series", text}, {"date", date}, {"value", number}});
  const PanelData* dated = &panel;
  std::vector<std::string> dates = panel.calendar.first_days(panel.rows);
  for (const SeriesId id : series) {
    const SeriesInfo& info = panel.series[id];
    if (info.twin_of && std::ranges::count(series, *info.twin_of) > 0) continue;
    const auto [file, place] = file_of(panel, id);
    if (std::exchange(dated, file) != file) dates = file->calendar.first_days(file->rows);
    const auto levels = file->levels(place);
    for (Row row = 0; row < file->rows; ++row) {
      if (is_missing(levels[row])) continue;
      table.add_row(info.name,
                    info.shift == 0 ? dates[row] : file->calendar.first_day(row + info.shift).iso(),
                    levels[row]);
    }
  }
  return std::move(table).finish();
}

std::pair<Row, Row> observed_span(std::span<const double> levels) {
  Row first = 0, last = count(levels) - 1;
  while (is_missing(levels[first])) ++first;
  while (is_missing(levels[last])) --last;
  return {first, last};
}

}  // namespace aggcast
