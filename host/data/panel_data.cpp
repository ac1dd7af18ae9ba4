#include "host/data/panel_data.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/places.hpp"

namespace aggcast {

void Source::set_given_path(const std::string& given) {
  if (path != given) sheet = path;
  path = given;
}

std::string Source::place(int row) const {
  return place_of_line(sheet.empty() ? path : sheet,
                       row >= 0 && row < count(lines) ? lines[row] : 0);
}

std::string PanelData::place(SeriesId id, Row row) const {
  const Source& source = sources[series[id].source];
  return source.path.empty() ? "the panel" : source.place(row);
}

std::optional<PanelData> cut(const PanelData& panel, std::string_view from, std::string_view to) {
  const Calendar& calendar = panel.calendar;
  if (!calendar.is_dated() && !(from.empty() && to.empty())) {
    refuse("--from and --to need dates, but {} has none.", panel.place(0, -1));
  }
  Row first = 0, last = panel.rows - 1;
  if (!from.empty()) {
    first = std::max(first, calendar.row_of(require_date("--from", from).first_day));
  }
  if (!to.empty()) last = std::min(last, calendar.row_of(require_date("--to", to).last_month()));
  if (first > last) {
    refuse("--from and --to leave no rows of the data, which run from {} to {}.", calendar.label(0),
           calendar.label(panel.rows - 1));
  }
  const Row rows = last - first + 1;
  if (rows == panel.rows) return std::nullopt;

  PanelData result{.calendar = Calendar(calendar.periods_per_year(), calendar.first_day(first)),
                   .rows = rows,
                   .series = panel.series,
                   .sources = panel.sources,
                   .weights = panel.weights,
                   .has_own_weights = panel.has_own_weights,
                   .hierarchy = panel.hierarchy,
                   .warnings = panel.warnings,
                   .read_with = panel.read_with,
                   .vintages = panel.vintages};
  result.values.reserve(panel.series.size() * rows);
  for (SeriesId id = 0; id < count(panel.series); ++id) {
    const auto kept = panel.levels(id).subspan(first, rows);
    result.values.insert(result.values.end(), kept.begin(), kept.end());
  }
  for (Source& source : result.sources) {
    source.lines.resize(last + 1);
    source.lines.erase(source.lines.begin(), source.lines.begin() + first);
  }
  return result;
}

}  // namespace aggcast
