#include "host/io/read/layouts/long_table.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/io/read/layouts/headings.hpp"
#include "host/io/read/layouts/long_columns.hpp"
#include "host/io/read/layouts/long_variables.hpp"
#include "host/io/read/layouts/plain_long.hpp"
#include "host/io/read/limits.hpp"
#include "host/io/read/number_text.hpp"
#include "host/io/read/short_rows.hpp"

namespace aggcast {
namespace {

// A table with no text and more columns than this is wide, unless a heading speaks of codes.
constexpr int kWidestOfNumbers = 12;

// What the first row shows.
struct Signs {
  std::optional<int> value_column;
  bool has_keys = false, has_codes = false, has_text = false, is_filtered = false;
};

Signs signs_of(const Sheet& sheet, const WideLayout& layout, const RowFilter& filter) {
  Signs signs;
  Cells cells;
  sheet.read(layout.first_row, cells);
  std::vector<int> numbers;
  for (int column = 0; column < count(layout.names); ++column) {
    const std::string& heading = layout.names[column];
    if (column == layout.date_column) continue;
    const bool is_text = !cells[column].empty() && !stands_for_value(cells[column]);
    // A lone series has no repeated dates to show that its code is no value.
    signs.has_codes =
        signs.has_codes || names_series(heading) ||
        (has_leading_zero(cells[column]) && !names_values(heading) && !parse_date(cells[column]));
    if (!is_text && !heading.empty()) numbers.push_back(column);
    if (!is_text || parse_date(cells[column])) continue;
    signs.has_text = true;
    // A letter after the values is a flag, whatever its heading.
    const bool is_flag = !numbers.empty() && (names_flags(heading) || cells[column].size() < 2);
    signs.has_keys = signs.has_keys || !is_flag;
    signs.is_filtered = signs.is_filtered || filter.has_rule_for(heading);
  }
  if (!signs.has_text && count(layout.names) > kWidestOfNumbers) return signs;
  for (int column = 0; column < count(layout.names) && !signs.value_column; ++column) {
    if (column != layout.date_column && names_values(layout.names[column]))
      signs.value_column = column;
  }
  // Beside other numbers, y is just the first variable.
  std::erase_if(numbers, [&](int column) { return names_codes(layout.names[column]); });
  if (numbers.size() == 1 && layout.names[numbers[0]] == "y") signs.value_column = numbers[0];
  return signs;
}

// Whether so many dates come again that it is no slip.
bool repeats_dates(const Sheet& sheet, const WideLayout& layout, const Signs& signs) {
  const bool may_have_codes = signs.has_text || count(layout.names) <= kWidestOfNumbers ||
                              names_codes(layout.names[layout.date_column == 0 ? 1 : 0]);
  if (!may_have_codes) return false;
  CodeColumn dates;
  Cells cells;
  for (int row = layout.first_row; row <= layout.last_row; ++row) {
    sheet.read_texts(row, layout.date_column, cells);
    const std::string_view text = cells[layout.date_column];
    if (std::ranges::any_of(text, is_digit)) dates.add(text);
  }
  const int repeats = count(dates.codes) - count(dates.texts);
  return repeats >= (signs.has_keys ? 1 : std::max(2, count(dates.codes) / 3));
}

// Those that give a label after each code, as `DE:Germany` does. It takes a heading of that form,
// or three such columns, since `NYSE:IBM` is one code.
std::vector<int> labelled_columns(const Sheet& sheet, const WideLayout& layout) {
  Cells cells;
  sheet.read(layout.first_row, cells);
  std::vector<int> columns;
  for (int column = 0; column < count(layout.names); ++column) {
    const std::string_view text = cells[column];
    if (text.find(':') < text.find(' ') && !text.starts_with(':') && column != layout.date_column)
      columns.push_back(column);
  }
  if (columns.size() < 3) {
    std::erase_if(columns,
                  [&](int column) { return layout.names[column].find(": ") == std::string::npos; });
  }
  return columns;
}

class LongReader {
 public:
  LongReader(const Sheet& sheet, const WideLayout& layout, std::optional<int> value_column)
      : sheet_(sheet),
        layout_(layout),
        has_variables_(!value_column),
        value_column_(value_column ? value_column : lone_variable(sheet, layout)),
        labelled_(labelled_columns(sheet, layout)) {
    for (const std::string& heading : layout.names) columns_.emplace_back(heading);
    table_.date_column = layout.date_column;
    table_.headings = layout.names;
    table_.warnings = layout.warnings;
  }

  std::optional<KeyedTable> read(RowFilter& filter) && {
    read_rows(filter);
    const LongColumns found = classify_columns(columns_, layout_.date_column, value_column_);
    if (found.values.empty() || (found.keys.empty() && !is_filtered_)) return std::nullopt;
    const int width = count(found.values);
    require_size(sheet_.path(), count(rows_), width);
    require_few_keys(sheet_.path(), count(found.keys), found.series.size() * width);
    describe_series(found);
    table_.observations.reserve(rows_.size() * width);
    for (int index = 0; index < count(rows_); ++index) {
      for (int value = 0; value < width; ++value) {
        table_.observations.push_back({found.series.of[index] * width + value,
                                       columns_[layout_.date_column].codes[index], rows_[index],
                                       found.values[value]});
      }
    }
    std::vector<std::string> left_out;
    left_out.reserve(found.left_out.size());
    for (const int column : found.left_out) left_out.push_back(layout_.describe(column));
    if (!left_out.empty()) {
      table_.warnings.push_back(
          fmt::format("{}: left out for holding neither keys nor the values: {}.", sheet_.path(),
                      enumerate(left_out, 5)));
    }
    return std::move(table_);
  }

 private:
  // Than the dates and the values. They may be codes, so they are classified by their text.
  [[nodiscard]] bool has_other_stored_numbers() const {
    for (int column = 0; column < count(columns_); ++column) {
      const bool is_other = column != layout_.date_column && column != value_column_;
      if (is_other && !sheet_.numbers(column).empty()) return true;
    }
    return false;
  }

  void read_rows(RowFilter& filter) {
    const int width = count(columns_);
    std::vector<std::string> keys = layout_.names;
    keys[layout_.date_column].clear();
    if (value_column_) keys[*value_column_].clear();
    RowFilter::Test test = filter.for_table(keys);
    Cells header, cells;
    sheet_.read(layout_.header_row, header);
    ShortRows short_rows(sheet_);
    const bool needs_numbers = has_other_stored_numbers();
    for (int row = layout_.first_row; row <= layout_.last_row; ++row) {
      if (!needs_numbers) sheet_.read_texts(row, layout_.date_column, cells);
      if (needs_numbers || cells.filled_size() == 0) sheet_.read(row, cells);
      if (cells.filled_size() == 0 || cells.texts == header.texts) continue;
      if (cells.is_comment() && !parse_date(cells[layout_.date_column])) continue;
      if (cells.filled_size() > width ||
          cells.size() <= value_column_.value_or(layout_.date_column)) {
        refuse("{}: the row has {}, but the header has {}.\n{}", sheet_.place(row),
               plural(cells.size(), "cell"), width,
               "Leave a cell empty for a missing value, and quote one that holds the separator.");
      }
      if (!value_column_ && cells.size() < width) short_rows.add(row, cells.size());
      cells.texts.resize(width);
      for (const int column : labelled_) {
        cells.texts[column] = cells[column].substr(0, cells[column].find(':'));
      }
      if (test.keeps(cells.texts)) add_row(row, cells);
    }
    test.require_rows(sheet_.path());
    short_rows.warn(table_.warnings);
    is_filtered_ = test.is_active();
    for (int column = 0; column < width; ++column)
      columns_[column].is_narrowed = test.narrows(column);
  }

  void add_row(int row, const Cells& cells) {
    rows_.push_back(row);
    for (int column = 0; column < count(columns_); ++column) {
      if (column != value_column_) columns_[column].add(cells[column]);
    }
    if (columns_[layout_.date_column].texts.size() == table_.periods.size()) return;
    const std::string_view text = cells[layout_.date_column];
    const auto date = parse_date(text);
    if (!date) refuse_date(sheet_.place(row), layout_.date_column, text);
    table_.periods.push_back({std::string(text), *date});
    table_.period_lines.push_back(sheet_.line(row));
  }

  void describe_series(const LongColumns& found) {
    const std::vector<int>& firsts = found.series.firsts;
    table_.series = count(firsts);
    for (const int column : found.keys) table_.keys.push_back(columns_[column].at(firsts));
    if (has_variables_) split_by_variable(table_, found.values);
  }

  const Sheet& sheet_;
  const WideLayout& layout_;
  const bool has_variables_;  // no heading speaks of values, so each names its variable
  const std::optional<int> value_column_;
  const std::vector<int> labelled_;
  std::vector<CodeColumn> columns_;  // each with a row for each of `rows_`

  std::vector<int> rows_;
  bool is_filtered_ = false;
  KeyedTable table_;
};

}  // namespace

std::optional<KeyedTable> find_long_table(const Sheet& sheet, const WideLayout& layout,
                                          RowFilter& filter) {
  if (layout.codes_row || layout.names.size() < 3) return std::nullopt;
  if (auto plain = find_plain_long_table(sheet, layout, filter)) return plain;
  const Signs signs = signs_of(sheet, layout, filter);
  const bool is_long = (signs.value_column && (signs.has_keys || signs.has_codes)) ||
                       signs.is_filtered || series_column(sheet, layout) ||
                       repeats_dates(sheet, layout, signs);
  if (!is_long) return std::nullopt;
  return LongReader(sheet, layout, signs.value_column).read(filter);
}

}  // namespace aggcast
