#include "host/plan/fill.hpp"

#include <algorithm>

#include "host/core/numbers.hpp"
#include "host/models/factor_projection.hpp"

namespace aggcast {
namespace {

// Whether each converged.
std::vector<bool> run_em(const Resident& data, std::span<FillBlock> blocks, Task& task) {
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
  std::vector<bool> converged;
  auto result = results.begin();
  for (const FillBlock& block : blocks) {
    converged.push_back(block.columns.empty() || (result++)->converged != 0);
  }
  return converged;
}

// The block in a matrix from which the excluded rows are cut. It is empty if it has none of them.
FillBlock without_excluded(const View& view, Excluded excluded, const FillBlock& whole) {
  FillBlock block(view, {}, 0, 0);
  block.first = rows_kept(excluded, 0, whole.first - 1);
  block.origin = rows_kept(excluded, 0, whole.origin) - 1;
  if (!touches(excluded, whole.first, whole.origin)) return block;
  for (const Column column : whole.columns) {
    if (varies_outside(view.values(column), excluded, whole.first, whole.origin)) {
      block.columns.push_back(column);
    }
  }
  return block;
}

void copy_back(const FillBlock& kept, Excluded excluded, FillBlock& whole) {
  const double* value = kept.values.data();
  for (const Column column : kept.columns) {
    const auto place = std::ranges::find(whole.columns, column) - whole.columns.begin();
    double* cell = &whole.values[place * (whole.origin - whole.first + 1)];
    for (Row row = whole.first; row <= whole.origin; ++row, ++cell) {
      if (!touches(excluded, row, row)) *cell = *value++;
    }
  }
}

}  // namespace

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

void balance(const View& view, const Resident& data, Excluded excluded, std::span<FillBlock> blocks,
             Task& task, Notes& notes) {
  Task first(task, excluded.empty() ? 1 : 0.5);
  std::vector<bool> converged = run_em(data, blocks, first);
  if (!excluded.empty()) {
    std::vector<FillBlock> kept;
    for (const FillBlock& block : blocks) kept.push_back(without_excluded(view, excluded, block));
    const EstimationMatrix rows(view, excluded, true);
    Task second(task, 0.5);
    const std::vector<bool> again = run_em(Resident(data.compute(), rows.matrix()), kept, second);
    for (int i = 0; i < count(blocks); ++i) {
      copy_back(kept[i], excluded, blocks[i]);
      if (!kept[i].columns.empty()) converged[i] = again[i];
    }
  }
  for (int i = 0; i < count(blocks); ++i) {
    for (const Column column : blocks[i].columns) {
      if (view.complete_since(column, blocks[i].origin) <= blocks[i].first) continue;
      notes["--fill em fills missing values in {}."].insert(view.info(column).name);
    }
    if (!converged[i]) notes[kUnconvergedNote].insert(view.calendar().label(blocks[i].origin));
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
