#include "host/data/estimated_weights.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/data/exclusion.hpp"
#include "host/data/nonnegative.hpp"

namespace aggcast {

Aggregation::Weights estimate_weights(const PanelData& panel, SeriesId total,
                                      std::span<const SignedSeries> parts, Row first, Row last,
                                      Excluded excluded) {
  std::vector<Row> rows;
  for (Row row = std::max(first, 0); row <= last; ++row) {
    if (!is_missing(panel.levels(total)[row]) && !touches(excluded, row, row)) rows.push_back(row);
  }
  const auto absent = [&](int part) {
    return [levels = panel.levels(parts[part].series)](Row row) { return is_missing(levels[row]); };
  };
  const int year = std::min(std::max(panel.calendar.periods_per_year(), 2), count(rows));
  std::vector<int> present;
  for (int part = 0; part < count(parts); ++part) {
    if (2 * std::ranges::count_if(rows, absent(part)) < count(rows) &&
        !std::ranges::all_of(std::span(rows).last(year), absent(part))) {
      present.push_back(part);
    }
  }
  if (present.empty()) {
    return {.problem = fmt::format("\"{}\" and its components have too few periods in common",
                                   panel.name(total))};
  }
  for (const int part : present) std::erase_if(rows, absent(part));
  if (rows.size() < present.size()) {
    return {.problem =
                fmt::format("{} cannot be estimated from {}", plural(count(present), "weight"),
                            plural(count(rows), "complete period"))};
  }

  std::vector<double> columns;
  columns.reserve((present.size() + 1) * rows.size());
  const auto add_column = [&](SignedSeries each) {
    for (const Row row : rows) columns.push_back(each.sign * panel.levels(each.series)[row]);
  };
  for (const int part : present) add_column(parts[part]);
  add_column({total, 1});
  const auto fitted = nonnegative_least_squares(std::move(columns), count(rows));
  if (!fitted) return {.problem = "their estimate does not converge"};
  Aggregation::Weights weights{std::vector<double>(parts.size())};
  for (int i = 0; i < count(present); ++i) {
    if ((*fitted)[i] > 0) weights.values[present[i]] = parts[present[i]].sign * (*fitted)[i];
  }
  return weights;
}

}  // namespace aggcast
