#include "host/io/read/row_facts.hpp"

#include <array>

#include "host/io/read/date_text.hpp"
#include "host/io/read/number_text.hpp"

namespace aggcast {

RowFacts::RowFacts(const Sheet& sheet, int row, int date_column, Cells& cells) {
  sheet.read(row, cells);
  label = cells[date_column];
  dated = parse_date(label).has_value();
  size = cells.size();
  for (int column = 0; column < size; ++column) {
    if (column == date_column || cells[column].empty()) continue;
    ++(could_be_number(cells[column]) ? numbers : texts);
  }
}

bool RowFacts::holds_codes() const {
  return is_one_of(label,
                   std::to_array<std::string_view>({"transform:", "transform", "tcode", "tcodes"}));
}

bool RowFacts::holds_factors() const {
  return is_one_of(label, std::to_array<std::string_view>({"factors", "factors:"}));
}

}  // namespace aggcast
