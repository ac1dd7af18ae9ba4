// Bytes become text, text a sheet of cells, the sheet dated rows, and the rows a panel.
#include <aggcast/panel.hpp>

#include "host/core/errors.hpp"
#include "host/data/dated_rows.hpp"
#include "host/data/join.hpp"
#include "host/io/read/csv.hpp"
#include "host/io/read/data_entry.hpp"
#include "host/io/read/demo_text.hpp"
#include "host/io/read/encoding.hpp"
#include "host/io/read/file.hpp"
#include "host/io/read/hierarchy_file.hpp"
#include "host/io/read/wide_table.hpp"

namespace aggcast {
namespace {

// The text is freed on return, before the calendar makes its copy of the values.
DatedRows read_rows(const std::string& path, std::string bytes,
                    DatedRows (*read_table)(const Sheet&) = read_wide_table) {
  std::string hash = hash_of(bytes);
  DatedRows rows = read_table(*open_csv(path, decode_text(path, std::move(bytes))));
  rows.source.hash = std::move(hash);
  return rows;
}

PanelData read_entry(const std::string& text, bool allow_undated) {
  const DataEntry entry = DataEntry::parse(text);
  if (entry.path.empty() && !entry.label.empty()) {
    refuse("{}: no file follows the label.\nWrite LABEL=FILE.", text);
  }
  const auto read_with = [&](std::string bytes, auto read_table) {
    DatedRows rows = read_rows(entry.path, std::move(bytes), read_table);
    rows.source.label = entry.label;
    return on_calendar(std::move(rows));
  };
  std::string bytes = read_bytes(entry.path);
  if (!allow_undated) return read_with(std::move(bytes), read_wide_table);
  try {
    return read_with(bytes, read_wide_table);
  } catch (const InputError&) {
    return read_with(std::move(bytes), read_undated_table);
  }
}

}  // namespace

Panel read(const std::vector<std::string>& files, const ReadOptions& options) {
  if (files.empty()) refuse("no data file is given.\nName at least one CSV file.");
  std::vector<PanelData> parts;
  parts.reserve(files.size());
  for (const std::string& entry : files)
    parts.push_back(read_entry(entry, options.allow_undated && files.size() == 1));
  auto panel = std::make_shared<PanelData>(join_by_date(std::move(parts)));
  panel->read_with = {.where = options.where,
                      .vintages = options.vintages,
                      .dates = options.dates,
                      .decimal = options.decimal,
                      .sheet = options.sheet};
  panel->has_own_weights = options.weights == "own";
  if (!options.weights.empty() && !panel->has_own_weights) {
    attach_weights(*panel, read_rows(options.weights, read_bytes(options.weights)));
  }
  if (const std::string& path = options.hierarchy; !path.empty()) {
    const std::string bytes = read_bytes(path);
    panel->hierarchy = read_hierarchy(*open_csv(path, decode_text(path, bytes)));
    panel->hierarchy->source.hash = hash_of(bytes);
  }
  return Panel(std::move(panel));
}

Panel demo_panel() {
  DatedRows rows = read_rows("us-payrolls.csv", std::string(demo_text()));
  rows.source.built_in_text = demo_text();
  return Panel(std::make_shared<const PanelData>(on_calendar(std::move(rows))));
}

}  // namespace aggcast
