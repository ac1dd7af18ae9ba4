#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <aggcast/array_view.hpp>
#include <aggcast/export.hpp>
#include <aggcast/table.hpp>

namespace aggcast {

struct PanelData;

/// Named series on one monthly, quarterly or annual calendar, oldest row first, with no skipped
/// periods. NaN is a missing value. A panel is immutable, and copies share their data.
/// Files of different frequencies keep their own observations for a run to convert; the accessors
/// show them as means at the first file's frequency, or by month if that is daily, and hold a
/// coarser value until its next period ends.
class AGGCAST_API Panel {
 public:
  /// Copies `values`, which has a row per date and a column per name. Dates read `2020-03`,
  /// `2020Q1`, `2020` or `2020-03-01`, in any order; a skipped period becomes a row of NaN.
  /// @throws InputError for a repeated date or name, an infinite value or mismatched sizes.
  Panel(const std::vector<std::string>& dates, const std::vector<std::string>& names,
        ArrayView values);

  /// This panel with aggregation weights. A row of `weights` holds from its date until the next.
  /// @throws InputError as the constructor does, and for a row whose sum is not positive.
  [[nodiscard]] Panel with_weights(const std::vector<std::string>& dates,
                                   const std::vector<std::string>& names, ArrayView weights) const;

  /// 0 for one daily or weekly file, which has a row for each day with a value.
  [[nodiscard]] int periods_per_year() const;
  /// Each period's first day, as `2020-03-01`.
  [[nodiscard]] std::vector<std::string> dates() const;
  [[nodiscard]] std::vector<std::string> names() const;
  /// One value per date. @throws InputError for an unknown name.
  [[nodiscard]] std::span<const double> values(std::string_view name) const;
  /// What reading noticed, such as a skipped date. Every run on the panel repeats these.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

 private:
  friend struct Handles;
  explicit Panel(std::shared_ptr<const PanelData> data);

  std::shared_ptr<const PanelData> data_;
};

struct ReadOptions {
  /// A file of dated weights, shaped like a data file, or `own` for the components' own shares.
  std::string weights;
  /// A single file may then have no dates. Its panel serves only `select` at horizon 0.
  bool allow_undated = false;
  std::string hierarchy;           ///< A file of `child,parent` rows.
  std::vector<std::string> where;  ///< Each `KEY=LIST`: the rows to keep of long files.
  std::string vintages;            ///< A folder of the files that were current at earlier dates.
  /// These settle what a file leaves open: `day-first` or `month-first`, `point` or `comma`, and
  /// the name of a workbook's sheet.
  std::string dates, decimal, sheet;
  /// Tables in memory. Each is read in place of the file with its name, wherever that is given:
  /// here, as data, or in the options of a run on the panel. A saved run gets a copy of those used.
  std::map<std::string, Table> tables;
};

/// Reads CSV and xlsx files in the layouts of docs/layouts.md, and joins them by date.
/// An entry `LABEL=FILE` names that file's series `LABEL.NAME`.
/// @throws InputError naming the file, line and cause.
[[nodiscard]] AGGCAST_API Panel read(const std::vector<std::string>& files,
                                     const ReadOptions& options = {});

/// US non-farm payrolls (`total`) and their 11 sectors: monthly, seasonally adjusted, in
/// thousands, from the Bureau of Labor Statistics.
[[nodiscard]] AGGCAST_API Panel demo_panel();

}  // namespace aggcast
