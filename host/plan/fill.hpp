// `--fill em`: a group of variables, balanced inside one origin's window.
#pragma once

#include <span>
#include <vector>

#include "host/data/measure.hpp"
#include "host/models/model.hpp"
#include "host/plan/treated_series.hpp"

namespace aggcast {

/// Whether the window's target or one of its predictors has a gap that EM can fill.
bool has_fillable_gap(const View& view, const Window& window);

/// Rows [first, origin] of the columns that vary there. A single row has none.
struct FillBlock {
  FillBlock(const View& view, std::span<const Column> group, Row window_start, Row last_row);

  [[nodiscard]] std::size_t cells() const { return columns.size() * (origin - first + 1); }

  Row first, origin;
  std::vector<Column> columns;
  std::vector<double> values;  ///< Set by `balance`.
};

/// Balances the blocks in one kernel call. With `excluded` rows, a second one fills the gaps of the
/// other rows from those alone.
void balance(const View& view, const Resident& data, std::span<const RowSpan> excluded,
             std::span<FillBlock> blocks, Task& task, Notes& notes);

/// The column's levels up to `origin`, with those that are missing rebuilt from its filled values.
/// `treated` is null for a column that is as published.
LevelPath filled_history(const PanelData& panel, const View& filled, Column column, Row origin,
                         const TreatedSeries* treated);

}  // namespace aggcast
