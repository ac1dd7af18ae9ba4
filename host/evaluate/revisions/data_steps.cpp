#include "host/evaluate/revisions/data_steps.hpp"

#include <algorithm>
#include <deque>
#include <map>

#include "host/core/numbers.hpp"
#include "host/data/observations.hpp"

namespace aggcast {
namespace {

bool is_same(double left, double right) {
  return left == right || (is_missing(left) && is_missing(right));
}

// Calls `visit(series, row, value, is_new)` for each of today's cells in a series that `old` has
// values of, in the rows of `old`. Namesakes from different files are matched in order.
template <class Visit>
void for_each_cell(const PanelData& old, const PanelData& now, Visit visit) {
  std::map<std::string, std::deque<SeriesId>> by_name;
  for (SeriesId id = 0; id < count(now.series); ++id) by_name[now.name(id)].push_back(id);
  const Row now_start = old.calendar.row_of(now.calendar.first_day(0));
  for (SeriesId id = 0; id < count(old.series); ++id) {
    std::deque<SeriesId>& namesakes = by_name[old.name(id)];
    if (namesakes.empty()) continue;
    const auto levels = now.levels(namesakes.front());
    const Row start = now_start + now.series[namesakes.front()].shift;
    namesakes.pop_front();
    if (std::ranges::all_of(old.levels(id), is_missing)) continue;
    const Row last = observed_span(old.levels(id)).second;
    for (Row row = std::max(start, 0); row < std::min(start, now_start) + now.rows; ++row) {
      visit(id, row, levels[row - start], row > last);
    }
  }
}

double& cell(PanelData& panel, SeriesId series, Row row) {
  return panel.values[static_cast<std::size_t>(series) * panel.rows + row];
}

}  // namespace

std::optional<PanelData> with_revised_values(const PanelData& old, const PanelData& now) {
  std::optional<PanelData> revised;
  for_each_cell(old, now, [&](SeriesId series, Row row, double value, bool is_new) {
    if (is_new || is_same(value, old.levels(series)[row])) return;
    if (!revised) revised = old;
    cell(*revised, series, row) = value;
  });
  return revised;
}

std::optional<PanelData> with_new_values(const PanelData& revised, const PanelData& old,
                                         const PanelData& now) {
  PanelData longer = revised;
  longer.rows = std::max(old.rows, old.calendar.row_of(now.calendar.first_day(now.rows - 1)) + 1);
  longer.values.assign(longer.series.size() * longer.rows, kMissing);
  for (SeriesId id = 0; id < count(longer.series); ++id) {
    std::ranges::copy(revised.levels(id), &cell(longer, id, 0));
  }
  bool has_any = false;
  for_each_cell(old, now, [&](SeriesId series, Row row, double value, bool is_new) {
    if (!is_new || is_missing(value)) return;
    cell(longer, series, row) = value;
    has_any = true;
  });
  return has_any ? std::optional(std::move(longer)) : std::nullopt;
}

std::optional<WeightTable> weights_known_at(std::optional<WeightTable> weights,
                                            const Calendar& calendar, Row origin) {
  if (!weights || calendar.row_of(weights->dates[0]) > origin) return weights;
  std::erase_if(weights->dates, [&](Date date) { return calendar.row_of(date) > origin; });
  weights->values.resize(weights->dates.size() * weights->names.size());
  return weights;
}

bool are_same(const std::optional<WeightTable>& left, const std::optional<WeightTable>& right) {
  if (!left || !right) return !left && !right;
  return left->names == right->names && left->dates == right->dates &&
         std::ranges::equal(left->values, right->values, is_same);
}

}  // namespace aggcast
