// Bytes become text, text a sheet of cells, the sheet dated rows, and the rows a panel.
#include <algorithm>

#include <aggcast/panel.hpp>

#include "host/core/errors.hpp"
#include "host/core/handles.hpp"
#include "host/core/numbers.hpp"
#include "host/data/dated_rows.hpp"
#include "host/data/join.hpp"
#include "host/io/read/csv.hpp"
#include "host/io/read/data_entry.hpp"
#include "host/io/read/dated_file.hpp"
#include "host/io/read/demo_text.hpp"
#include "host/io/read/file.hpp"
#include "host/io/read/hierarchy_file.hpp"
#include "host/io/read/layouts/sheets.hpp"
#include "host/io/read/layouts/weight_names.hpp"
#include "host/io/read/limits.hpp"
#include "host/io/read/table_file.hpp"
#include "host/io/read/vintage_files.hpp"
#include "host/io/read/wide_table.hpp"

namespace aggcast {
namespace {

// A regression may pool the rows of `country,year,y,x`, and then has no use for the dates.
bool has_several_variables(const DataTable& table) {
  return std::ranges::any_of(table.keys.columns, [](const CodeColumn& key) {
    return key.is_of_headings && key.texts.size() > 1;
  });
}

// Each series is given every period of every file.
void require_joinable(std::span<const PanelData> parts) {
  const auto start = [](const PanelData& part) { return part.calendar.first_day(0); };
  const auto end = [](const PanelData& part) { return part.calendar.first_day(part.rows - 1); };
  std::int64_t series = 0, given = 0;
  int per_year = 1;
  for (const PanelData& part : parts) {
    const Calendar& own = part.calendar;
    if (!own.is_dated()) return;
    series += count(part.series);
    given += std::ssize(part.values);
    per_year = std::max(per_year, own.is_of_days() ? 12 : own.periods_per_year());
  }
  const PanelData &oldest = *std::ranges::min_element(parts, {}, start),
                  &newest = *std::ranges::max_element(parts, {}, end);
  const Row rows = Calendar(per_year, start(oldest)).row_of(end(newest)) + 1;
  if (is_too_sparse(rows * series, given, kSparsestDates)) {
    refuse("{} starts in {} and {} ends in {}, so the files' {} series hardly share a date.\n{}",
           oldest.sources[0].path, start(oldest).year, newest.sources[0].path, end(newest).year,
           series, "Correct the dates, or leave a file out.");
  }
  require_size("the data files", rows, series);
}

class DataReader {
 public:
  explicit DataReader(const ReadOptions& options)
      : options_(options),
        conventions_(Conventions::parse(options.dates, options.decimal)),
        filter_(options.where) {}

  PanelData read_entry(const std::string& text, bool allow_undated) {
    const DataEntry entry = DataEntry::parse(text, options_);
    if (entry.path.empty() && !entry.label.empty()) {
      refuse("{}: no file follows the label.\nWrite LABEL=FILE.", text);
    }
    const auto open = [&] {
      return open_table(entry.path, {options_.sheet, options_.decimal, &options_.tables});
    };
    if (!allow_undated) {
      // The text is freed here, before the calendar makes its copy of the values.
      DataTable table = read_sheets(open(), conventions_, filter_);
      return placed(std::move(table), entry);
    }
    const TableFile file = open();
    try {
      DataTable table = read_sheets(file, conventions_, filter_);
      if (!options_.where.empty() || !has_several_variables(table))
        return placed(std::move(table), entry);
    } catch (const InputError&) {
      if (!options_.where.empty()) throw;
    }
    const auto read_undated = [&](const Sheet& sheet) {
      return read_undated_table(sheet, conventions_);
    };
    DatedRows rows = read_undated(only_table(file, read_undated));
    file.describe(rows.source);
    return placed({std::move(rows)}, entry);
  }

  DatedRows read_weights() {
    const TableFile file =
        open_table(options_.weights, {.decimal = options_.decimal, .tables = &options_.tables});
    return named_as_data(read_only_sheet(file, conventions_, filter_), series_);
  }

  void require_filter_used() const { filter_.require_all_used(); }

 private:
  PanelData placed(DataTable table, const DataEntry& entry) {
    const bool shares_lines =
        !table.is_of_several_sheets && (table.keys.columns.empty() || table.rows.names.size() == 1);
    if (!options_.weights.empty()) {
      series_.push_back({table.rows.source.path, table.rows.names, std::move(table.keys)});
    }
    table.rows.source.label = entry.label;
    PanelData panel = on_calendar(std::move(table.rows));
    panel.sources[0].set_given_path(entry.path);
    // In a long file, a date's line is that of just one series, and among sheets of just one sheet.
    if (!shares_lines) std::ranges::fill(panel.sources[0].lines, 0);
    return panel;
  }

  const ReadOptions& options_;
  const Conventions conventions_;
  RowFilter filter_;
  std::vector<NamedSeries> series_;
};

}  // namespace

DatedRows read_dated_file(const std::string& path, const ReadOptions& options) {
  RowFilter every_row;
  const TableFile file = open_table(path, {.decimal = options.decimal, .tables = &options.tables});
  DatedRows rows =
      read_only_sheet(file, Conventions::parse(options.dates, options.decimal), every_row).rows;
  rows.source.set_given_path(path);
  return rows;
}

Panel read_alone(const std::string& path, const ReadOptions& options) {
  std::vector<PanelData> parts;
  parts.push_back(DataReader(options).read_entry(path, false));
  return handle_on<Panel>(join_by_date(std::move(parts)));
}

Panel read(const std::vector<std::string>& files, const ReadOptions& options) {
  if (files.empty()) refuse("no data file is given.\nName at least one CSV file.");
  DataReader reader(options);
  std::vector<PanelData> parts;
  parts.reserve(files.size());
  for (const std::string& entry : files)
    parts.push_back(reader.read_entry(entry, options.allow_undated && files.size() == 1));
  if (parts.size() > 1) require_joinable(parts);
  auto panel = std::make_shared<PanelData>(join_by_date(std::move(parts)));
  panel->read_with = {.where = options.where,
                      .vintages = options.vintages,
                      .dates = options.dates,
                      .decimal = options.decimal,
                      .sheet = options.sheet,
                      .tables = options.tables};
  if (!options.vintages.empty()) panel->vintages = read_vintages(*panel, options);
  panel->has_own_weights = options.weights == "own";
  if (!options.weights.empty() && !panel->has_own_weights) {
    attach_weights(*panel, reader.read_weights());
    panel->weights->source.set_given_path(options.weights);
  }
  reader.require_filter_used();
  if (const std::string& path = options.hierarchy; !path.empty()) {
    const TableFile file = open_table(path, {.tables = &options.tables});
    const Sheet& sheet = only_table(file, read_hierarchy);
    panel->hierarchy = read_hierarchy(sheet);
    panel->hierarchy->source.path = sheet.path();
    file.describe(panel->hierarchy->source);
  }
  return handle_on<Panel>(std::move(panel));
}

Panel demo_panel() {
  const auto sheet = open_csv("us-payrolls.csv", std::string(demo_text()));
  DatedRows rows = read_wide_table(*sheet, find_wide_layout(*sheet), {});
  rows.source.hash = hash_of(demo_text());
  rows.source.built_in_text = demo_text();
  return handle_on<Panel>(on_calendar(std::move(rows)));
}

}  // namespace aggcast
