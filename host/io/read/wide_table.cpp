#include "host/io/read/wide_table.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <utility>

#include "host/core/errors.hpp"
#include "host/core/large_memory.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/io/read/cell_faults.hpp"
#include "host/io/read/cell_notes.hpp"
#include "host/io/read/date_column.hpp"
#include "host/io/read/decimal_mark.hpp"
#include "host/io/read/layouts/frequency_blocks.hpp"
#include "host/io/read/layouts/headings.hpp"
#include "host/io/read/limits.hpp"
#include "host/io/read/number_text.hpp"
#include "host/io/read/row_widths.hpp"

namespace aggcast {
namespace {

using Kind = NumberText::Kind;

struct ColumnFacts {
  bool has_numbers = false;
  std::optional<int> first_text;   // a row of the sheet
  std::span<const double> stored;  // a table's numbers, which are never printed and parsed
  bool starts_with_label = false;
};

class WideReader {
 public:
  WideReader(const Sheet& sheet, WideLayout layout, const Conventions& conventions)
      : sheet_(sheet),
        layout_(std::move(layout)),
        conventions_(conventions),
        decimal_(find_decimal_mark(sheet, layout_, conventions)),
        width_(count(layout_.names)),
        columns_(width_),
        widths_(sheet, layout_) {
    for (int column = 0; column < width_; ++column) {
      if (column != layout_.date_column) columns_[column].stored = sheet.numbers(column);
    }
    table_.source.path = sheet.path();
    table_.warnings = layout_.warnings;
    if (!decimal_.warning.empty()) table_.warnings.push_back(decimal_.warning);
  }

  DatedRows read() && {
    for (int row = layout_.first_row; row <= layout_.last_row; ++row) read_row(row);
    if (rows() == 0) refuse_without_table(sheet_, true);
    widths_.finish(table_.warnings);
    notes_.finish(table_.values, width_, table_.warnings);
    const std::vector<int> series = choose_series();
    name_series(series);
    if (layout_.codes_row) read_codes(*layout_.codes_row, series);
    keep_columns(series);
    if (is_dated()) {
      settle_dates(dates_, layout_.date_column, table_, conventions_);
      keep_rows(table_, choose_frequency(table_));
    }
    return std::move(table_);
  }

 private:
  [[nodiscard]] bool is_dated() const { return layout_.date_column != kNoDates; }
  [[nodiscard]] int rows() const { return count(table_.source.lines); }

  // Returns whether the row in `cells_` holds data.
  bool take_date(int row) {
    const auto is_filler = [&] {
      return cells_.filled_size() == 0 || cells_.is_comment() ||
             cells_.texts == widths_.header().texts;
    };
    if (!is_dated()) return sheet_.is_table() || !is_filler();
    const auto date = parse_date(cells_[layout_.date_column]);
    if (!date) {
      sheet_.read(row, cells_);
      if (is_filler()) return false;
      if (cells_.size() <= layout_.date_column) widths_.check(row, cells_);
      refuse_date(sheet_.place(row), layout_.date_column, cells_[layout_.date_column]);
    }
    dates_.push_back({std::string(cells_[layout_.date_column]), *date});
    return true;
  }

  void read_row(int row) {
    sheet_.read_texts(row, layout_.date_column, cells_);
    if (!take_date(row)) return;
    if (!sheet_.is_table()) widths_.add(row, cells_);
    if (rows() == 0) {
      require_size(sheet_.path(), layout_.last_row - row + 1, width_ - (is_dated() ? 1 : 0));
      reserve_large(table_.values, static_cast<std::size_t>(layout_.last_row - row + 1) * width_);
    }
    table_.source.lines.push_back(sheet_.line(row));
    if (is_dated()) cells_.texts[layout_.date_column] = {};
    for (int column = 0; column < width_; ++column) {
      if (!columns_[column].stored.empty()) {
        take_stored(row, column);
        continue;
      }
      const double plain = parse_short_decimal(cells_.texts[column], decimal_.mark);
      const NumberText cell = is_missing(plain) ? parse_number(cells_.texts[column], decimal_.mark)
                                                : NumberText{Kind::number, plain};
      table_.values.push_back(cell.value);
      columns_[column].has_numbers |= cell.is_number();
      if (cell.kind != Kind::number && !cells_.texts[column].empty()) note(row, column, cell.kind);
    }
  }

  void take_stored(int row, int column) {
    const NumberText cell = stored_number(columns_[column].stored[row - 1]);
    table_.values.push_back(cell.value);
    columns_[column].has_numbers |= cell.kind == Kind::number;
    if (cell.kind != Kind::too_large) return;
    sheet_.read(row, cells_);
    refuse_as_too_large(holds(row, column));
  }

  void note(int row, int column, Kind kind) {
    if (kind == Kind::text) {
      if (columns_[column].first_text) return;
      columns_[column].first_text = row;
      columns_[column].starts_with_label = is_label(cells_[column]);
      return;
    }
    if (kind == Kind::dash) notes_.place_dash(table_.values.size() - 1);
    const auto describe = [&] { return holds(row, column); };
    notes_.add(kind, cells_[column], std::ref(describe));
  }

  // The start of a message about a cell of the row in `cells_`.
  [[nodiscard]] std::string holds(int row, int column) const {
    return fmt::format("{}: {} holds {}", sheet_.place(row), layout_.describe(column),
                       quote(cells_[column]));
  }

  [[noreturn]] void refuse_text(int row, int column) {
    sheet_.read(row, cells_);
    refuse_as_text(holds(row, column), cells_[column], decimal_);
  }

  [[nodiscard]] double value(int index, int column) const {
    return table_.values[static_cast<std::size_t>(index) * width_ + column];
  }

  // The row numbers that R and pandas write before the dates.
  [[nodiscard]] bool is_index(int column) const {
    constexpr auto kPlaceholders =
        std::to_array<std::string_view>({"", "unnamed: 0", "unnamed: 0.1", "...1"});
    constexpr auto kCounters = std::to_array<std::string_view>(
        {"index", "level_0", "x", "id", "row", "rownames", "no", "no.", "#"});
    const bool unnamed = is_one_of(layout_.names[column], kPlaceholders);
    if (sheet_.is_table() && equal_ignoring_case(layout_.names[column], "x")) return false;
    const bool leads = column <= std::max(layout_.date_column, 0);
    if (!leads || !(unnamed || is_one_of(layout_.names[column], kCounters))) return false;
    for (int index = 0; index < rows(); ++index) {
      const double number = value(index, column);
      if (unnamed ? number != std::floor(number) : number != value(0, column) + index) return false;
    }
    return unnamed || value(0, column) == 0 || value(0, column) == 1;
  }

  // One whole number throughout, under `Table code` or `area_id` but not `Key rate`.
  [[nodiscard]] bool is_code(int column) const {
    const std::string_view name = layout_.names[column];
    if (rows() < 2 || value(0, column) != std::floor(value(0, column))) return false;
    for (int index = 1; index < rows(); ++index) {
      if (value(index, column) != value(0, column)) return false;
    }
    return is_dated() && names_codes(name.substr(name.find_last_of(" _") + 1));
  }

  // Flags, notes or the dates again. Cells such as "4.5 kg" are numbers gone wrong instead.
  static bool is_label(std::string_view text) {
    return std::ranges::none_of(text.substr(0, 2), is_digit) || parse_date(text);
  }

  std::vector<int> choose_series() {
    std::vector<int> series;
    std::vector<std::string> left_out;
    std::optional<std::pair<int, int>> bad_cell;
    for (int column = 0; column < width_; ++column) {
      const auto [has_numbers, first_text, stored, starts_with_label] = columns_[column];
      if (column == layout_.date_column || is_index(column)) continue;
      if (!first_text && is_code(column)) {
        table_.warnings.push_back(fmt::format("{}: left out for holding one code throughout: {}.",
                                              sheet_.path(), layout_.describe(column)));
      } else if (!first_text) {
        // An empty column under its neighbour's name, or under one for flags, is that of its flags.
        const std::string& name = layout_.names[column];
        const auto is_of_flags = [&] {
          return name.empty() || names_flags(name) ||
                 (column > 0 && name == layout_.names[column - 1]);
        };
        if (has_numbers || !is_of_flags()) series.push_back(column);
      } else if (starts_with_label && !has_numbers) {
        left_out.push_back(layout_.describe(column));
      } else if (!bad_cell || *first_text < bad_cell->first) {
        bad_cell = {*first_text, column};
      }
    }
    if (bad_cell) refuse_text(bad_cell->first, bad_cell->second);
    if (series.empty()) refuse_without_table(sheet_, true);
    for (const int column : widths_.unnamed_flags()) left_out.push_back(layout_.describe(column));
    if (!left_out.empty()) {
      table_.warnings.push_back(fmt::format("{}: left out for holding text and no numbers: {}.",
                                            sheet_.path(), enumerate(left_out, 5)));
    }
    return series;
  }

  void name_series(std::span<const int> series) {
    std::unordered_map<std::string_view, int> columns(series.size());
    for (const int column : series) {
      const std::string& name = layout_.names[column];
      for (int row = layout_.first_row; name.empty(); ++row) {
        sheet_.read(row, cells_);
        if (could_be_number(cells_[column])) widths_.refuse_unnamed(column, row, cells_[column]);
      }
      if (const auto [first, added] = columns.emplace(name, column); !added) {
        refuse("{}: duplicate name: columns {} and {} are both {}.\nRename or remove one of them.",
               sheet_.place(layout_.header_row), first->second + 1, column + 1, quote(name));
      }
      table_.names.push_back(name);
    }
  }

  void read_codes(int row, std::span<const int> series) {
    sheet_.read(row, cells_);
    widths_.check(row, cells_);
    for (const int column : series) {
      const NumberText cell = parse_number(cells_[column], decimal_.mark);
      auto& code = table_.codes.emplace_back();
      if (cell.kind == Kind::missing) continue;
      if (cell.value == std::floor(cell.value) && std::abs(cell.value) < 10) {
        code = transform_of_fred_code(static_cast<int>(cell.value));
      }
      if (code) continue;
      refuse("{}, which is not a transformation code.\nUse 1 to 7, or leave the cell empty.",
             holds(row, column));
    }
  }

  void keep_columns(std::span<const int> series) {
    std::size_t kept = 0;
    for (int index = 0; index < rows(); ++index) {
      for (const int column : series) table_.values[kept++] = value(index, column);
    }
    table_.values.resize(kept);
  }

  const Sheet& sheet_;
  const WideLayout layout_;
  const Conventions conventions_;
  const DecimalMark decimal_;
  const int width_;
  std::vector<ColumnFacts> columns_;
  RowWidths widths_;
  DatedRows table_;  // has a value for every column until `keep_columns`
  std::vector<DateCell> dates_;
  Cells cells_;
  CellNotes notes_;
};

}  // namespace

DatedRows read_wide_table(const Sheet& sheet, WideLayout layout, const Conventions& conventions) {
  return WideReader(sheet, std::move(layout), conventions).read();
}

DatedRows read_undated_table(const Sheet& sheet, const Conventions& conventions) {
  return WideReader(sheet, find_undated_layout(sheet), conventions).read();
}

}  // namespace aggcast
