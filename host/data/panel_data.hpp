// What lies behind the public Panel.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <aggcast/panel.hpp>

#include "host/core/calendar.hpp"
#include "host/data/transform.hpp"
#include "host/data/units.hpp"

namespace aggcast {

using SeriesId = int;

/// Where data came from: a file, or a caller's memory.
struct Source {
  std::string path;   ///< As given; empty for memory.
  std::string label;  ///< From `LABEL=FILE`; may be empty.
  std::string hash;   ///< `xxh128:` and 32 hex digits of the file's bytes; empty for memory.
  /// A file that exists only inside the library. A run folder gets a copy under the name `path`.
  std::string_view built_in_text;
  std::vector<int> lines;      ///< Each row's line in the file, from 1; 0 if it has none.
  std::optional<Table> table;  ///< From `ReadOptions::tables`, if one stands for `path`.
  std::string sheet;           ///< For messages: `book.xlsx[Data]`, where `path` names no sheet.

  /// Takes the path as the user gave it, in place of the one that messages have used.
  void set_given_path(const std::string& given);
  /// `cpi.csv:214`, or the file alone for a row without a line, such as -1.
  [[nodiscard]] std::string place(int row) const;
};

struct SeriesInfo {
  std::string name;  ///< With its source's label. Unique within a source, not across sources.
  int source = 0;
  std::optional<Transform> code;  ///< The file's transformation code.
  Units units = Units::level;
  std::vector<Row> breaks;  ///< The first rows after its known level shifts, ascending.
  /// From `--lead`, for a predictor: row r holds the period of row r + shift.
  int shift = 0;
  /// From `--lead`, for a component, which keeps its dates: the rows known past the origin.
  std::optional<int> lead;
  /// Such a component serves as a predictor through a shifted twin, which no list can name.
  std::optional<SeriesId> twin, twin_of;
  int held_rows = 1;         ///< For a coarser predictor: the rows for which each value holds.
  bool is_averaged = false;  ///< Each row is the mean or sum of a finer series.
  /// For a finer component: the row of a lead that was completed by forecast.
  std::optional<Row> completed;
};

/// Aggregation weights as given, on dates of their own, oldest first.
struct WeightTable {
  Source source;
  std::vector<std::string> names;
  std::vector<Date> dates;
  std::vector<double> values;  ///< Row by row; NaN for an empty cell.
};

/// Which series is a part of which, as given.
struct HierarchyTable {
  Source source;  ///< Its `lines` are those of the links.
  std::vector<std::string> children, parents;
};

struct Vintage;

struct PanelData {
  Calendar calendar;
  Row rows = 0;
  std::vector<SeriesInfo> series;
  std::vector<double> values;  ///< Series by series. Each is NaN or below `kLargestValue` in size.
  std::vector<Source> sources;
  std::optional<WeightTable> weights;
  bool has_own_weights = false;  ///< `--weights own`, in place of a table.
  std::optional<HierarchyTable> hierarchy;
  std::vector<std::string> warnings;
  ReadOptions read_with;  ///< What it was read with, but for the files that are noted above.
  /// Where frequencies differ: each file on its own calendar, with these series in order. `values`
  /// then only stands in until a run converts them.
  std::shared_ptr<const std::vector<PanelData>> files;
  std::shared_ptr<const std::vector<Vintage>> vintages;  ///< Oldest first; null without any.

  [[nodiscard]] std::span<const double> levels(SeriesId id) const {
    return std::span(values).subspan(static_cast<std::size_t>(id) * rows, rows);
  }
  [[nodiscard]] const std::string& name(SeriesId id) const { return series[id].name; }

  /// `cpi.csv:214`, or as much of it as is known, for an error about one cell.
  [[nodiscard]] std::string place(SeriesId id, Row row) const;
};

/// One file's series as they stood at a date.
struct Vintage {
  Date date;
  PanelData data;
};

/// The rows from the date `from` to the date `to`, as typed; an empty text leaves that end alone.
/// Nothing if that is every row. @throws InputError if no row is left.
std::optional<PanelData> cut(const PanelData& panel, std::string_view from, std::string_view to);

}  // namespace aggcast
