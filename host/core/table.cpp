#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <stdexcept>

#include "host/core/errors.hpp"
#include "host/core/formula_guard.hpp"
#include "host/core/handles.hpp"
#include "host/core/names.hpp"
#include "host/core/numbers.hpp"
#include "host/core/table_builder.hpp"
#include "host/core/table_columns.hpp"
#include "host/core/text.hpp"

namespace aggcast {
namespace {

using Column = TableData::Column;

std::size_t length_of(const Column& column) {
  return holds_text(column) ? column.codes.size() : column.numbers.size();
}

const Column& find_column(const TableData& table, std::string_view name) {
  for (const Column& column : table.columns) {
    if (column.name == name) return column;
  }
  refuse("{}", unknown_name("column", name, names_of(table.columns)));
}

const Column& checked_column(const TableData& table, std::size_t row, std::string_view name,
                             bool text) {
  const Column& column = find_column(table, name);
  if (holds_text(column) != text) {
    refuse("column \"{}\" holds {}", name, text ? "numbers, not text" : "text, not numbers");
  }
  if (row >= table.rows) refuse("row {} is past the end of a table of {} rows", row, table.rows);
  return column;
}

// Many spreadsheets split at semicolons and tabs too.
std::string quote_cell(const std::string& text) {
  const bool padded = text.starts_with(' ') || text.ends_with(' ');
  if (!padded && text.find_first_of(",;\t\"\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

// In place of the last comma. A lone empty cell is quoted, since a blank line is no row.
void end_line(std::string& out) {
  out.pop_back();
  const bool is_blank = out.empty() || out.ends_with('\n');
  out += is_blank ? "\"\"\n" : "\n";
}

// The values of fits.csv are text, since only most of them are numbers or lists of numbers.
bool stands_for_number(const Column& column, std::string_view text) {
  const auto is_number = [](const std::string& word) { return to_number(word).has_value(); };
  return column.name == "value" && std::ranges::all_of(split(text, ' '), is_number);
}

}  // namespace

std::string_view print_number(double value, bool plain_integers, NumberBuffer& buffer) {
  if (is_missing(value)) return {};
  constexpr double kLargestInteger = 0x1p63;
  // Zero is left to the general case, which keeps its sign.
  const bool is_integer = plain_integers && value != 0 && std::abs(value) < kLargestInteger &&
                          value == std::floor(value);
  const auto written =
      is_integer ? std::to_chars(buffer.begin(), buffer.end(), static_cast<long long>(value))
                 : std::to_chars(buffer.begin(), buffer.end(), value);
  return {buffer.data(), written.ptr};
}

std::span<const Column> columns_of(const Table& table) {
  const std::vector<std::string> names = table.columns();
  // They lie in one vector, and a name finds the first column that has it.
  return {&table.column(names.at(0)), names.size()};
}

Table::Table(std::vector<Column> columns) {
  if (columns.empty()) refuse("a table needs at least one column.");
  const std::size_t rows = length_of(columns[0]);
  for (const Column& column : columns) {
    if (length_of(column) != rows) {
      refuse("a table's column \"{}\" has {} rows, but \"{}\" has {}.", column.name,
             length_of(column), columns[0].name, rows);
    }
    for (const std::uint32_t code : column.codes) {
      if (code < column.labels.size()) continue;
      refuse("a table's column \"{}\" has the code {}, but only {} labels.", column.name, code,
             column.labels.size());
    }
  }
  data_ = std::make_shared<const TableData>(TableData{std::move(columns), rows});
}

Table::Table(std::shared_ptr<const TableData> data) : data_(std::move(data)) {}

const Column& Table::column(std::string_view name) const { return find_column(*data_, name); }

std::size_t Table::rows() const { return data_->rows; }

std::vector<std::string> Table::columns() const { return names_of(data_->columns); }

Table::Kind Table::kind(std::string_view column) const { return find_column(*data_, column).kind; }

double Table::number(std::size_t row, std::string_view column) const {
  return checked_column(*data_, row, column, false).numbers[row];
}

const std::string& Table::text(std::size_t row, std::string_view column) const {
  const Column& found = checked_column(*data_, row, column, true);
  return found.labels[found.codes[row]];
}

void write_csv(const Table& table, const std::function<void(std::string_view)>& take) {
  constexpr std::size_t kPiece = 4 << 20;
  const std::span<const Column> columns = columns_of(table);
  const std::size_t rows = table.rows();
  std::string out;
  std::vector<std::vector<std::string>> quoted;
  for (const Column& column : columns) {
    out += quote_cell(guarded(column.name)) + ',';
    auto& labels = quoted.emplace_back();
    for (const std::string& label : column.labels) {
      labels.push_back(quote_cell(stands_for_number(column, label) ? label : guarded(label)));
    }
  }
  end_line(out);
  NumberBuffer buffer;
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const Column& column = columns[i];
      if (holds_text(column)) {
        out += quoted[i][column.codes[row]];
      } else {
        out += print_number(column.numbers[row], column.kind == Table::Kind::integer, buffer);
      }
      out += ',';
    }
    end_line(out);
    if (out.size() < kPiece) continue;
    take(out);
    out.clear();
  }
  take(out);
}

std::string Table::csv() const {
  std::string text;
  write_csv(*this, [&](std::string_view piece) { text += piece; });
  return text;
}

TableBuilder::TableBuilder(std::span<const Heading> headings) : codes_(headings.size()) {
  for (const Heading& heading : headings) {
    data_.columns.push_back({std::string(heading.name), heading.kind});
  }
}

void TableBuilder::add(std::size_t column, std::string_view text) {
  Column& cells = data_.columns.at(column);
  if (!cells.codes.empty() && cells.labels[cells.codes.back()] == text) {
    cells.codes.push_back(cells.codes.back());
    return;
  }
  auto known = codes_[column].find(text);
  if (known == codes_[column].end()) {
    known = codes_[column].emplace(text, cells.labels.size()).first;
    cells.labels.emplace_back(text);
  }
  cells.codes.push_back(known->second);
}

void TableBuilder::add(std::size_t column, double number) {
  data_.columns.at(column).numbers.push_back(number);
}

void TableBuilder::end_row(std::size_t cells) {
  ++data_.rows;
  bool fits = cells == data_.columns.size();
  for (const Column& column : data_.columns) fits = fits && length_of(column) == data_.rows;
  if (!fits) throw std::logic_error("a table row does not match its headings");
}

void TableBuilder::add_column(std::string name, Table::Kind kind, std::vector<double> numbers) {
  if (numbers.size() != data_.rows)
    throw std::logic_error("a table column does not match its rows");
  data_.columns.push_back({std::move(name), kind, std::move(numbers)});
}

void TableBuilder::add_constant_column(std::string name, std::string text) {
  data_.columns.push_back({.name = std::move(name),
                           .kind = Table::Kind::text,
                           .codes = std::vector<std::uint32_t>(data_.rows),
                           .labels = {std::move(text)}});
}

Table TableBuilder::finish() && { return handle_on<Table>(std::move(data_)); }

}  // namespace aggcast
