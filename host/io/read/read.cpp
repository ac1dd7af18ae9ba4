// Bytes become text, text a sheet of cells, the sheet dated rows, and the rows a panel.
#include <aggcast/panel.hpp>

#include "host/core/errors.hpp"
#include "host/data/dated_rows.hpp"
#include "host/data/join.hpp"
#include "host/io/read/csv.hpp"
#include "host/io/read/data_entry.hpp"
#include "host/io/read/dated_file.hpp"
#include "host/io/read/demo_text.hpp"
#include "host/io/read/file.hpp"
#include "host/io/read/hierarchy_file.hpp"
#include "host/io/read/table_file.hpp"
#include "host/io/read/vintage_files.hpp"
#include "host/io/read/wide_table.hpp"

namespace aggcast {
namespace {

DatedRows read_rows(const TableFile& file, DatedRows (*read_table)(const Sheet&)) {
  DatedRows rows = read_table(only_table(file, read_table));
  rows.source.path = file.path;
  rows.source.hash = file.hash;
  return rows;
}

PanelData read_entry(const std::string& text, const ReadOptions& options, bool allow_undated) {
  const DataEntry entry = DataEntry::parse(text);
  if (entry.path.empty() && !entry.label.empty()) {
    refuse("{}: no file follows the label.\nWrite LABEL=FILE.", text);
  }
  const auto open = [&] { return open_table(entry.path, {options.sheet, options.decimal}); };
  const auto placed = [&](DatedRows rows) {
    rows.source.label = entry.label;
    return on_calendar(std::move(rows));
  };
  if (!allow_undated) {
    // The text is freed here, before the calendar makes its copy of the values.
    DatedRows rows = read_rows(open(), read_wide_table);
    return placed(std::move(rows));
  }
  const TableFile file = open();
  try {
    return placed(read_rows(file, read_wide_table));
  } catch (const InputError&) {
    return placed(read_rows(file, read_undated_table));
  }
}

}  // namespace

DatedRows read_dated_file(const std::string& path) {
  return read_rows(open_table(path), read_wide_table);
}

Panel read(const std::vector<std::string>& files, const ReadOptions& options) {
  if (files.empty()) refuse("no data file is given.\nName at least one CSV file.");
  std::vector<PanelData> parts;
  parts.reserve(files.size());
  for (const std::string& entry : files)
    parts.push_back(read_entry(entry, options, options.allow_undated && files.size() == 1));
  auto panel = std::make_shared<PanelData>(join_by_date(std::move(parts)));
  panel->read_with = {.where = options.where,
                      .vintages = options.vintages,
                      .dates = options.dates,
                      .decimal = options.decimal,
                      .sheet = options.sheet};
  if (!options.vintages.empty()) panel->vintages = read_vintages(*panel, options);
  panel->has_own_weights = options.weights == "own";
  if (!options.weights.empty() && !panel->has_own_weights) {
    attach_weights(*panel, read_rows(open_table(options.weights, {.decimal = options.decimal}),
                                     read_wide_table));
  }
  if (const std::string& path = options.hierarchy; !path.empty()) {
    const TableFile file = open_table(path);
    panel->hierarchy = read_hierarchy(only_table(file, read_hierarchy));
    panel->hierarchy->source.path = file.path;
    panel->hierarchy->source.hash = file.hash;
  }
  return Panel(std::move(panel));
}

Panel demo_panel() {
  DatedRows rows = read_wide_table(*open_csv("us-payrolls.csv", std::string(demo_text())));
  rows.source.hash = hash_of(demo_text());
  rows.source.built_in_text = demo_text();
  return Panel(std::make_shared<const PanelData>(on_calendar(std::move(rows))));
}

}  // namespace aggcast
