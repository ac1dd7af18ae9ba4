// The data as models see them. Models never read the panel.
#pragma once

#include <compare>
#include <span>
#include <string>
#include <vector>

#include "host/data/panel_data.hpp"
#include "kernels/api/common.hpp"

namespace aggcast {

/// A position in a view.
using Column = int;

inline constexpr SeriesId kNoSeries = -1;

/// A series under a transform.
struct Variable {
  SeriesId series = kNoSeries;
  Transform transform = Transform::none;

  friend bool operator==(const Variable&, const Variable&) = default;
  friend std::strong_ordering operator<=>(const Variable&, const Variable&) = default;
};

/// @throws InputError naming the cell, if a level is outside the transform's domain.
void require_transformable(const PanelData& panel, Variable variable);

/// Whether two of the values differ by more than round-off.
bool varies(std::span<const double> values);

class View {
 public:
  struct ColumnInfo {
    std::string name;
    Variable variable;  ///< Its series is `kNoSeries` for a column that a model made.
    /// How many of a window's first rows may be missing without that being a gap: those that
    /// differencing takes from the start of the data.
    int lost_rows = 0;
    Row first_observed = 0;  ///< Of the levels, before any filling.
    int shift = 0;           ///< As in `SeriesInfo`.
  };

  /// `values` holds the columns one after another. Seasonal dummies are added after them.
  /// A window that would start before `first_row` starts there.
  View(const Calendar& calendar, Row rows, std::vector<ColumnInfo> columns,
       std::vector<double> values, Row first_row = 0);

  static View of(const PanelData& panel, std::span<const Variable> variables);

  /// This view at the origin `last`, with rows [first, last] of `columns` replaced by `block`.
  [[nodiscard]] View with_block(std::span<const Column> columns, Row first, Row last,
                                std::span<const double> block) const;

  [[nodiscard]] const Calendar& calendar() const { return calendar_; }
  [[nodiscard]] Row rows() const { return rows_; }
  [[nodiscard]] Row first_row() const { return first_row_; }
  [[nodiscard]] const ColumnInfo& info(Column column) const { return columns_[column]; }
  [[nodiscard]] std::span<const double> values(Column column) const {
    return std::span(values_).subspan(static_cast<std::size_t>(column) * rows_, rows_);
  }
  [[nodiscard]] kernels::Matrix matrix() const;

  /// The dummy for a season from 1 to `periods_per_year() - 1`.
  [[nodiscard]] Column dummy(int season) const { return first_dummy_ + season - 1; }
  /// The season of a dummy, and 0 for any other column.
  [[nodiscard]] int season_of(Column column) const {
    return column >= first_dummy_ ? column - first_dummy_ + 1 : 0;
  }

  /// The first row of the unbroken run of values that ends at `row`; `row + 1` if that is missing.
  [[nodiscard]] Row complete_since(Column column, Row row) const;
  /// Where a block of these columns starts within [first, last]: once differencing has taken its
  /// rows from the start of the data, and one of them has a value.
  [[nodiscard]] Row first_common_row(std::span<const Column> columns, Row first, Row last) const;
  [[nodiscard]] bool varies(Column column, Row first, Row last) const;

 private:
  Calendar calendar_;
  Row rows_, first_row_;
  Column first_dummy_;
  std::vector<ColumnInfo> columns_;
  std::vector<double> values_;
  std::vector<std::vector<Row>> missing_rows_;
};

}  // namespace aggcast
