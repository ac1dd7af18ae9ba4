#include "host/io/read/hierarchy_file.hpp"

#include <algorithm>
#include <array>

#include "host/core/errors.hpp"
#include "host/core/text.hpp"

namespace aggcast {
namespace {

struct Header {
  int row = -1;  // none
  int child = 0, parent = 1, width = 2;
};

Header find_header(const Sheet& sheet) {
  Cells cells;
  for (int row = 0; row < sheet.rows(); ++row) {
    sheet.read(row, cells);
    const auto column = [&](std::string_view name) {
      const auto is_name = [&](std::string_view text) { return equal_ignoring_case(text, name); };
      return static_cast<int>(std::ranges::find_if(cells.texts, is_name) - cells.texts.begin());
    };
    const Header header{row, column("child"), column("parent"), cells.filled_size()};
    if (std::max(header.child, header.parent) < cells.size()) return header;
  }
  return {};
}

}  // namespace

HierarchyTable read_hierarchy(const Sheet& sheet) {
  // How a top with no parent is written.
  constexpr auto kNone = std::to_array<std::string_view>({"", "NA", "NaN", "null", "None"});
  const Header header = find_header(sheet);
  HierarchyTable table{.source = {.path = sheet.path()}};
  Cells cells;
  for (int row = header.row + 1; row < sheet.rows(); ++row) {
    sheet.read(row, cells);
    const std::string child = on_one_line(cells[header.child]);
    const std::string parent = on_one_line(cells[header.parent]);
    const bool repeats_header =
        equal_ignoring_case(child, "child") && equal_ignoring_case(parent, "parent");
    if (cells.filled_size() == 0 || cells.is_comment() || repeats_header) continue;
    if (cells.filled_size() > header.width ||
        cells.size() <= std::max(header.child, header.parent) || child.empty()) {
      refuse(
          "{}: the row does not name one child and its parent.\nWrite a row child,parent for each "
          "link, under that header, and quote a name that holds the separator.",
          sheet.place(row));
    }
    if (is_one_of(parent, kNone)) continue;
    table.children.push_back(child);
    table.parents.push_back(parent);
    table.source.lines.push_back(sheet.line(row));
  }
  if (table.children.empty()) {
    refuse("{}: no row names a child and its parent.", sheet.path());
  }
  return table;
}

}  // namespace aggcast
