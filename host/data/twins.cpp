#include "host/data/twins.hpp"

#include <algorithm>
#include <set>

#include "host/core/numbers.hpp"
#include "host/data/exclusion.hpp"

namespace aggcast {

bool needs_twins(const PanelData& panel) {
  return std::ranges::any_of(panel.series,
                             [](const SeriesInfo& one) { return one.lead.has_value(); });
}

std::vector<RowSpan> rows_holding(std::span<const RowSpan> periods, const PanelData& panel) {
  if (periods.empty()) return {};
  std::set<int> shifts;
  for (const SeriesInfo& series : panel.series) shifts.insert(series.shift);
  return under_shifts(periods, std::vector(shifts.begin(), shifts.end()));
}

void add_twins(PanelData& panel) {
  for (SeriesId id = 0, originals = count(panel.series); id < originals; ++id) {
    SeriesInfo twin = panel.series[id];
    if (!twin.lead) continue;
    twin.shift = *twin.lead;
    twin.lead.reset();
    twin.twin_of = id;
    for (Row& row : twin.breaks) row -= twin.shift;
    for (Row row = twin.shift; row < twin.shift + panel.rows; ++row) {
      const double level = row >= 0 && row < panel.rows ? panel.levels(id)[row] : kMissing;
      panel.values.push_back(level);
    }
    panel.series[id].twin = count(panel.series);
    panel.series.push_back(std::move(twin));
  }
}

}  // namespace aggcast
