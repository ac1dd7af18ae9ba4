#include "host/io/read/records.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/io/read/cell_faults.hpp"
#include "host/io/read/date_column.hpp"
#include "host/io/read/number_text.hpp"

namespace aggcast {
namespace {

// Shows only some columns, since a label or a date must not pass for evidence of the decimal mark.
class NumberColumns : public Sheet {
 public:
  NumberColumns(const Sheet& sheet, std::span<const int> rows, std::span<const int> columns,
                int width)
      : sheet_(sheet), rows_(rows), shown_(width) {
    for (const int column : columns) shown_[column] = sheet.numbers(column).empty();
  }

  [[nodiscard]] const std::string& path() const override { return sheet_.path(); }
  [[nodiscard]] int rows() const override { return count(rows_); }
  [[nodiscard]] int line(int row) const override { return sheet_.line(rows_[row]); }
  [[nodiscard]] char separator() const override { return sheet_.separator(); }
  void read(int row, Cells& cells) const override {
    sheet_.read_texts(rows_[row], -1, cells);
    cells.texts.resize(shown_.size());
    for (int column = 0; column < count(shown_); ++column) {
      if (!shown_[column]) cells.texts[column] = {};
    }
  }

 private:
  const Sheet& sheet_;
  std::span<const int> rows_;
  std::vector<bool> shown_;
};

}  // namespace

Records::Records(const Sheet& sheet, int header_row, const Conventions& conventions,
                 std::vector<std::string>& warnings)
    : sheet_(sheet), conventions_(conventions), warnings_(warnings) {
  Cells header, cells;
  sheet.read(header_row, header);
  const int width = sheet.is_table() ? header.size() : header.filled_size();
  for (int column = 0; column < width; ++column)
    layout_.names.push_back(on_one_line(header[column]));

  int end = sheet.rows();
  for (; end > header_row + 1 && !sheet.is_table(); --end) {
    sheet.read(end - 1, cells);
    if (cells.filled_size() > 1 || could_be_number(cells[0])) break;
  }
  for (int row = header_row + 1; row < sheet.rows(); ++row) {
    sheet.read_texts(row, -1, cells);
    if (cells.filled_size() == 0) sheet.read(row, cells);
    const int filled = cells.filled_size();
    if (filled == 0 || (cells.is_comment() && filled < width) || cells.texts == header.texts)
      continue;
    if (row >= end) {
      warnings.push_back(fmt::format("{}: {} ends the table; it and any rows below are left out.",
                                     sheet.place(row), quote(cells[0])));
      break;
    }
    if (cells.size() < width || filled > width) {
      refuse("{}: the row has {}, but the header has {}.\n{}", sheet.place(row),
             plural(filled > width ? filled : cells.size(), "cell"), width,
             "Leave a cell empty for a missing value, and quote one that holds the separator.");
    }
    rows_.push_back(row);
  }
  if (rows_.empty()) refuse("{}: there are no rows below the header.", sheet.place(header_row));
}

void Records::read(int record, std::span<const int> columns, Cells& cells) const {
  const auto is_stored = [&](int column) { return !sheet_.numbers(column).empty(); };
  if (sheet_.is_table() && std::ranges::none_of(columns, is_stored)) {
    sheet_.read_texts(rows_[record], -1, cells);
  } else {
    sheet_.read(rows_[record], cells);
  }
}

void Records::trim_undated(std::span<const int> columns) {
  if (sheet_.is_table()) return;
  Cells cells;
  const auto has_digits = [&](int column) { return std::ranges::any_of(cells[column], is_digit); };
  for (const bool is_last : {true, false}) {
    const int record = is_last ? size() - 1 : 0;
    read(record, columns, cells);
    if (size() == 1 || std::ranges::any_of(columns, has_digits)) continue;
    warnings_.push_back(fmt::format("{}: the row has no date and is left out.", place(record)));
    rows_.erase(rows_.begin() + record);
  }
}

std::string Records::holds(int record, int column) const {
  Cells cells;
  read(record, {&column, 1}, cells);
  return fmt::format("{}: {} holds {}", place(record), layout_.describe(column),
                     quote(cells[column]));
}

std::vector<double> Records::numbers(std::span<const int> columns) const {
  using Kind = NumberText::Kind;
  const int width = count(names());
  const DecimalMark decimal = find_decimal_mark(
      NumberColumns(sheet_, rows_, columns, width),
      {.date_column = kNoDates, .last_row = size() - 1, .names = names()}, conventions_);
  if (!decimal.warning.empty()) warnings_.push_back(decimal.warning);
  std::vector<double> values;
  values.reserve(rows_.size() * columns.size());
  Cells cells;
  std::set<Kind> told;
  for (int record = 0; record < size(); ++record) {
    read(record, {}, cells);
    for (const int column : columns) {
      const std::span<const double> stored = sheet_.numbers(column);
      const auto [kind, value] = stored.empty() ? parse_number(cells[column], decimal.mark)
                                                : stored_number(stored[rows_[record] - 1]);
      values.push_back(value);
      if (kind == Kind::number || kind == Kind::missing) continue;
      if (kind == Kind::text) refuse_as_text(holds(record, column), cells[column], decimal);
      if (kind == Kind::too_large) refuse_as_too_large(holds(record, column));
      if (told.insert(kind).second) warnings_.push_back(reading_of(holds(record, column), kind));
    }
  }
  return values;
}

std::vector<TypedDate> Records::dates(int column) const {
  std::map<std::string, int, std::less<>> places;
  std::vector<DateCell> distinct;
  DatedRows settled{.source = {.path = sheet_.path()}};
  std::vector<int> place_of(size());
  Cells cells;
  for (int record = 0; record < size(); ++record) {
    read(record, {&column, 1}, cells);
    auto known = places.find(cells[column]);
    if (known == places.end()) {
      const auto parsed = parse_date(cells[column]);
      if (!parsed) refuse_date(place(record), column, cells[column]);
      known = places.emplace(cells[column], count(distinct)).first;
      distinct.push_back({known->first, *parsed});
      settled.source.lines.push_back(line(record));
    }
    place_of[record] = known->second;
  }
  settle_dates(distinct, column, settled, conventions_);
  warnings_.insert(warnings_.end(), settled.warnings.begin(), settled.warnings.end());
  std::vector<TypedDate> dates(size());
  std::ranges::transform(place_of, dates.begin(), [&](int place) { return settled.dates[place]; });
  return dates;
}

}  // namespace aggcast
