#include "host/plan/fill.hpp"

#include <algorithm>

#include "host/core/numbers.hpp"

namespace aggcast {

bool has_fillable_gap(const View& view, const Window& window) {
  const Row start = start_of(view, window);
  const auto fillable = [&](Column column) {
    return has_gap(view, window, column) && view.varies(column, start, window.origin);
  };
  return fillable(window.target) || std::ranges::any_of(window.predictors, fillable);
}

FillBlock::FillBlock(const View& view, std::span<const Column> group, Row window_start,
                     Row last_row)
    : first(view.first_common_row(group, window_start, last_row)), origin(last_row) {
  for (const Column column : group) {
    if (view.varies(column, first, origin)) columns.push_back(column);
  }
}

void balance(const Resident& data, const Calendar& calendar, std::span<FillBlock> blocks,
             Task& task, Notes& notes) {
  std::vector<std::int32_t> columns;
  std::vector<kernels::FactorWindow> windows;
  std::vector<kernels::FactorResult> results;
  for (FillBlock& block : blocks) {
    if (block.columns.empty()) continue;
    windows.push_back({std::ssize(columns), count(block.columns), block.first, block.origin});
    columns.insert(columns.end(), block.columns.begin(), block.columns.end());
    block.values.resize(block.cells());
    results.push_back({.balanced = block.values.data()});
  }
  data.compute().device().factors({data.matrix(), columns.data(), count(columns), windows.data(),
                                   count(windows), kEmFactors, 0, task.monitor(count(windows))},
                                  results.data());
  for (int i = 0; i < count(windows); ++i) {
    if (results[i].converged == 0) notes[kUnconvergedNote].insert(calendar.label(windows[i].last));
  }
}

LevelPath filled_history(const PanelData& panel, const View& filled, Column column, Row origin,
                         const TreatedSeries* treated) {
  const auto [series, transform] = filled.info(column).variable;
  const auto known = treated != nullptr ? std::span(treated->levels) : panel.levels(series);
  const auto values = filled.values(column);
  LevelPath path(panel, series, origin, 0);
  double before = kMissing, two_before = kMissing;
  for (Row row = 0; row <= origin; ++row) {
    double level = known[row];
    if (is_missing(level) && row >= filled.info(column).first_observed) {
      const double removed = treated != nullptr ? treated->removed[row] : 0;
      level = undo(transform, values[row] + removed, before, two_before);
    }
    if (origin - row <= path.history()) path.set_level(row - origin, level);
    two_before = before;
    before = level;
  }
  return path;
}

}  // namespace aggcast
