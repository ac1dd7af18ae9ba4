#include "host/io/read/decimal_mark.hpp"

#include <algorithm>
#include <optional>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/io/read/date_text.hpp"
#include "host/io/read/number_text.hpp"

namespace aggcast {
namespace {

bool is_mark(char letter) { return letter == '.' || letter == ','; }
char other_mark(char mark) { return mark == '.' ? ',' : '.'; }

struct OpenCell {
  int row, column;
  std::string text;
  char mark;
};

// A series with both 987 and 1.012 is crossing a thousand.
struct Crossing {
  bool hundreds = false, low_thousands = false;
};

DecimalMark by_convention(const Sheet& sheet, const WideLayout& layout, const OpenCell& cell) {
  const char separator = sheet.separator();
  if (separator == ',' && cell.mark == '.') return {};
  const auto value = [&](char mark) { return parse_number(cell.text, mark).value; };
  const std::string doubt =
      fmt::format("{}: {} in {} could be {} or {}, and no other number settles it.",
                  sheet.place(cell.row), quote(cell.text), layout.describe(cell.column),
                  value(cell.mark), value(other_mark(cell.mark)));
  const char usual = separator == ';' ? ',' : '.';
  if (cell.mark != usual && separator != ',') {
    refuse("{}\nSave the file with commas between cells, decimal points and no thousands marks.",
           doubt);
  }
  return {.mark = usual,
          .warning = fmt::format("{} It is read as {}, as is usual with this separator.", doubt,
                                 value(usual))};
}

}  // namespace

DecimalMark find_decimal_mark(const Sheet& sheet, const WideLayout& layout) {
  if (sheet.separator() == kStoredNumbers) return {};
  std::optional<OpenCell> open;
  std::vector<Crossing> crossings(layout.names.size());
  Cells cells;
  for (int row = layout.first_row; row <= layout.last_row; ++row) {
    sheet.read(row, cells);
    const bool is_data = layout.date_column == kNoDates
                             ? !cells.is_comment()
                             : parse_date(cells[layout.date_column]).has_value();
    if (!is_data) continue;
    for (int column = 0; column < std::min(cells.size(), count(layout.names)); ++column) {
      const std::string_view text = cells[column];
      if (column == layout.date_column) continue;
      const auto* mark = std::ranges::find_if(text, is_mark);
      if (mark == text.end()) {
        crossings[column].hundreds |= text.size() == 3 && std::ranges::all_of(text, is_digit);
        continue;
      }
      const bool point = parse_number(text, '.').is_number();
      if (point != parse_number(text, ',').is_number()) {
        return {point ? '.' : ',', fmt::format("{} on line {}", quote(text), sheet.line(row))};
      }
      if (!point) continue;
      if (!open) open = {row, column, std::string(text), *mark};
      crossings[column].low_thousands |= mark == text.begin() + 1 && *mark == open->mark;
    }
  }
  if (!open) return {};
  const bool plain_csv = sheet.separator() == ',' && open->mark == '.';
  const auto crosses = [](Crossing series) { return series.hundreds && series.low_thousands; };
  if (!plain_csv && std::ranges::any_of(crossings, crosses)) return {other_mark(open->mark)};
  return by_convention(sheet, layout, *open);
}

}  // namespace aggcast
