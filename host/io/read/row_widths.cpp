#include "host/io/read/row_widths.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/places.hpp"
#include "host/core/text.hpp"
#include "host/io/read/short_rows.hpp"

namespace aggcast {

RowWidths::RowWidths(const Sheet& sheet, const WideLayout& layout)
    : sheet_(sheet), layout_(layout), width_(count(layout.names)) {
  sheet.read(layout.header_row, header_);
}

void RowWidths::add(int row, Cells& cells) {
  if (cells.size() < width_) {
    short_rows_.push_back(row);
    cells.texts.resize(width_);
  } else {
    has_full_row_ = true;
    writes_empty_ends_ = writes_empty_ends_ || cells[width_ - 1].empty();
  }
  check(row, cells);
  if (cells.size() <= header_.size()) {
    has_plain_row_ = true;
  } else if (!padded_row_) {
    padded_row_ = row;
  }
}

void RowWidths::check(int row, const Cells& cells) {
  if (cells.size() < width_) {
    refuse("{}: the row has {}, but the header has {}; it ends before {}.\n{}", sheet_.place(row),
           plural(cells.size(), "cell"), width_, layout_.describe(cells.size()),
           sheet_.end_of(row).has_line_break
               ? "Give every row all its cells. Leave a cell empty for a missing value."
               : kStopsInRow);
  }
  const int filled = cells.filled_size();
  for (int column = width_; column < filled && filled <= header_.size(); ++column) {
    // The last series' flags have no heading, like those before them.
    if (std::ranges::any_of(cells[column], is_digit)) refuse_unnamed(column, row, cells[column]);
    if (!cells[column].empty()) unnamed_flags_.insert(column);
  }
  if (filled > std::max(width_, header_.size())) {
    refuse(
        "{}: the row has {} cells, but the header has {}; column {} holds {}.\n"
        "Remove the extra cell or name its column. Quote a cell that holds the separator.",
        sheet_.place(row), filled, header_.size(), filled, quote(cells[filled - 1]));
  }
}

// Some publishers never write the empty cells at a row's end. Otherwise a short row has lost a
// cell, and who knows which. One alone is believed at either end of the dates, where series start
// and stop, if it closes its last quote and its line: a broken download does neither.
std::optional<int> RowWidths::damaged_row() const {
  const int last = short_rows_.back();
  if (writes_empty_ends_ || !has_full_row_) return short_rows_.front();
  const auto [has_quote, has_line_break] = sheet_.end_of(last);
  const bool is_at_end = last == layout_.first_row || last == layout_.last_row;
  const bool is_whole = short_rows_.size() > 1 ? has_quote || has_line_break
                                               : has_quote && has_line_break && is_at_end;
  return is_whole ? std::nullopt : std::optional(last);
}

void RowWidths::finish(std::vector<std::string>& warnings) {
  // Spare empty cells are harmless on every row. On some, a stray separator may have made them.
  if (has_plain_row_ && padded_row_) {
    warnings.push_back(fmt::format(
        "{}: the row ends in more empty cells than the header and other rows; check that its "
        "values are in their columns.",
        sheet_.place(*padded_row_)));
  }
  if (short_rows_.empty()) return;
  if (const auto row = damaged_row()) {
    Cells cells;
    sheet_.read(*row, cells);
    check(*row, cells);
  }
  warnings.push_back(ends_early(sheet_, short_rows_));
}

void RowWidths::refuse_unnamed(int column, int row, std::string_view text) const {
  refuse("{}: column {} has no name, but holds {} on {}.\nName the column, or remove it.",
         sheet_.place(layout_.header_row), column + 1, quote(text),
         position_of_line(sheet_.line(row)));
}

}  // namespace aggcast
