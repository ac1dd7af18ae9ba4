#include "host/report/replication_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/core/text_table.hpp"

namespace aggcast {
namespace {

std::string side_by_side(std::span<const ReplicatedCell> cells) {
  std::vector<TextTable::Column> columns = {{"", TextTable::Align::left}};
  for (const ReplicatedCell& cell : cells) {
    if (cell.row == cells[0].row) columns.push_back({cell.column});
  }
  TextTable table(columns);
  std::vector<std::string> line;
  for (const ReplicatedCell& cell : cells) {
    if (line.empty()) line.push_back(cell.row);
    const double beside = is_missing(cell.printed) ? cell.standard_error : cell.printed;
    line.push_back((cell.agrees() ? "" : "!") +
                   (is_missing(cell.ours) ? "" : fmt::format("{:.3f} {:.3f}", cell.ours, beside)));
    if (line.size() == columns.size()) table.add_row(std::exchange(line, {}));
  }
  return table.text();
}

std::string heading(const std::string& name, const std::string& caption, bool has_printed) {
  if (to_integer(name)) {
    return fmt::format("{}Table {}: {}", has_printed ? "" : "As ", name, caption);
  }
  return has_printed ? fmt::format("In the {}: {}", name, caption) : caption;
}

}  // namespace

std::string summarise(const Study& study, int runs, const Replication& replication) {
  const std::span cells(replication.cells);
  const bool has_printed = !is_missing(cells[0].printed);
  std::string text =
      fmt::format("{}, rerun {} times. Each cell has our value, then {}.\n", study.source, runs,
                  has_printed ? "the paper's" : "its standard error");
  for (const auto& [name, caption] : study.captions) {
    const std::span table(std::ranges::lower_bound(cells, name, {}, &ReplicatedCell::table),
                          std::ranges::upper_bound(cells, name, {}, &ReplicatedCell::table));
    if (table.empty()) continue;
    text += fmt::format("\n{}\n\n{}", heading(name, caption, has_printed), side_by_side(table));
    if (!has_printed) continue;
    const ReplicatedCell& worst = *std::ranges::max_element(table, {}, &ReplicatedCell::gap);
    text += fmt::format("\nThe largest gap is {:.3f}, where that cell allows {:.3f}.\n",
                        worst.gap(), worst.tolerance);
  }
  text += "\n" + replication.remarks;
  if (!has_printed) return text;
  const auto misses = std::ranges::count(cells, false, &ReplicatedCell::agrees);
  if (misses == 0) return text + fmt::format("All {} cells are within tolerance.\n", cells.size());
  return text + fmt::format("Outside tolerance, and marked with !: {}.\n", plural(misses, "cell"));
}

}  // namespace aggcast
