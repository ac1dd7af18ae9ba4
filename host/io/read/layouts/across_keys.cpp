#include "host/io/read/layouts/across_keys.hpp"

#include <algorithm>
#include <utility>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/io/read/date_column.hpp"
#include "host/io/read/layouts/date_parts.hpp"
#include "host/io/read/layouts/headings.hpp"
#include "host/io/read/number_text.hpp"
#include "host/io/read/short_rows.hpp"

namespace aggcast {
namespace {

class KeyReader {
 public:
  KeyReader(const Sheet& sheet, const AcrossHeader& header)
      : sheet_(sheet), header_(header), short_rows_(sheet) {
    while (last_period_ > 0 && header.periods[last_period_].empty()) --last_period_;
    sheet.read(header.row, heading_row_);
    read_headings();
    if (header.part_column) section_ = name_in_titles(sheet, 0, header.row);
  }

  AcrossKeys read() && {
    for (int row = header_.row + 1; row < sheet_.rows(); ++row) read_row(row);
    if (keys_.rows.empty()) {
      refuse("{}: no row under these periods has a number.", sheet_.place(header_.row));
    }
    short_rows_.warn(keys_.warnings);
    if (header_.part_column) {
      sections_.heading = "series";
      const bool is_named = sections_.texts.size() > 1 || sections_.texts[0] != "value";
      if (is_named) keys_.columns.push_back(std::move(sections_));
    }
    if (!tell_rows_apart()) fill_down();
    if (!tell_rows_apart() && !header_.part_column) {
      keys_.columns.insert(keys_.columns.begin(), std::move(sections_));
    }
    return std::move(keys_);
  }

 private:
  void read_headings() {
    const std::string_view corner = heading_row_[0];
    keys_.is_compound = header_.first_column == 1 && corner.find('\\') != std::string_view::npos;
    if (keys_.is_compound) {
      for (std::string& key : split(corner.substr(0, corner.find('\\')), ',')) {
        keys_.columns.emplace_back(std::move(key));
      }
      return;
    }
    // Where the corner says TIME, the next row may name the keys.
    sheet_.read(header_.row + 1, cells_);
    const bool named_below =
        !sheet_.is_table() && names_dates(corner) && cells_.filled_size() <= header_.first_column;
    for (int column = 0; column < header_.first_column; ++column) {
      if (column == header_.part_column) continue;
      keys_.columns.emplace_back(on_one_line((named_below ? cells_ : heading_row_)[column]));
    }
  }

  [[nodiscard]] bool has_values() const {
    for (int column = header_.first_column; column < count(header_.periods); ++column) {
      if (header_.periods[column].empty()) continue;
      if (stands_for_value(cells_[column]) || is_spreadsheet_error(cells_[column])) return true;
    }
    return false;
  }

  // Unlike a note or the heading of a section, it has all of several codes.
  [[nodiscard]] bool is_empty_series() const {
    if (sheet_.is_table()) return !header_.part_column;
    if (header_.part_column || keys_.rows.empty() || header_.first_column < 2) return false;
    return cells_.filled_size() == header_.first_column &&
           cells_.size() >= count(header_.periods) &&
           std::ranges::count(std::span(cells_.texts).first(header_.first_column), "") == 0;
  }

  void read_row(int row) {
    sheet_.read(row, cells_);
    if (cells_.filled_size() == 0 || cells_.is_comment()) return;
    if (cells_.texts == heading_row_.texts) {
      const int start = keys_.rows.empty() ? 0 : keys_.rows.back() + 1;
      if (header_.part_column) section_ = name_in_titles(sheet_, start, row);
      return;
    }
    if (!cells_[0].empty() && cells_[0] == heading_row_[0] &&
        parse_date(cells_[header_.first_column])) {
      refuse("{}: a second table starts here, with other dates.\nSave each in a file of its own.",
             sheet_.place(row));
    }
    if (!has_values() && !is_empty_series()) {
      pass(row);
    } else if (header_.part_column && !has_date_part()) {
      pass_undated(row);
    } else {
      add(row);
    }
  }

  // A label alone heads a section. Text under the periods is a note, unless more data follow.
  void pass(int row) {
    if (header_.part_column) return;
    if (cells_.filled_size() <= header_.first_column) {
      section_ = *std::ranges::find_if_not(cells_.texts, &std::string_view::empty);
    } else if (!keys_.rows.empty()) {
      notes_.push_back(row);
    }
  }

  [[nodiscard]] bool has_date_part() const {
    const std::string_view part = cells_[*header_.part_column];
    if (!parse_year(header_.periods[header_.first_column])) return parse_year(part).has_value();
    return parse_season(part).has_value();
  }

  void pass_undated(int row) {
    const std::string_view part = cells_[*header_.part_column];
    if (part.empty() || is_digit(part.front()))
      refuse_date(sheet_.place(row), *header_.part_column, part);
    warn_of(row);
  }

  void warn_of(int row) {
    keys_.warnings.push_back(
        fmt::format("{}: the row holds no series and is left out.", sheet_.place(row)));
  }

  void add(int row) {
    if (cells_.filled_size() > heading_row_.size() + 1 ||
        (cells_.filled_size() > heading_row_.size() &&
         could_be_number(cells_[heading_row_.size()]))) {
      refuse("{}: the row has {} cells, but the header has {}.\n{}", sheet_.place(row),
             cells_.filled_size(), heading_row_.size(), "Quote a cell that holds the separator.");
    }
    for (const int note : std::exchange(notes_, {})) warn_of(note);
    if (cells_.size() <= last_period_) short_rows_.add(row, cells_.size());
    keys_.rows.push_back(row);
    sections_.add(section_);
    if (!keys_.is_compound) {
      auto key = keys_.columns.begin();
      for (int column = 0; column < header_.first_column; ++column) {
        if (column != header_.part_column) (key++)->add(cells_[column]);
      }
      return;
    }
    const std::vector<std::string> codes =
        keys_.columns.size() == 1 ? std::vector{std::string(cells_[0])} : split(cells_[0], ',');
    if (codes.size() != keys_.columns.size()) {
      refuse("{}: {} has {}, but the header names {}.", sheet_.place(row), quote(cells_[0]),
             plural(count(codes), "code"), keys_.columns.size());
    }
    for (int key = 0; key < count(codes); ++key) keys_.columns[key].add(codes[key]);
  }

  [[nodiscard]] bool tell_rows_apart() const {
    if (header_.part_column) return false;
    Groups groups(count(keys_.rows));
    for (const CodeColumn& column : keys_.columns) groups = groups.split_by(column);
    return groups.size() == count(keys_.rows);
  }

  // A pivot table gives a code only where it changes.
  void fill_down() {
    for (CodeColumn& column : keys_.columns) {
      if (&column == &keys_.columns.back() && !header_.part_column) break;
      CodeColumn filled(column.heading);
      std::string_view above;
      for (int row = 0; row < count(column.codes); ++row) {
        if (!column.text(row).empty()) above = column.text(row);
        filled.add(above);
      }
      column = std::move(filled);
    }
  }

  const Sheet& sheet_;
  const AcrossHeader& header_;
  ShortRows short_rows_;
  int last_period_ = count(header_.periods) - 1;
  AcrossKeys keys_;
  CodeColumn sections_{"section"};
  std::string section_;
  std::vector<int> notes_;
  Cells heading_row_, cells_;
};

}  // namespace

AcrossKeys read_across_keys(const Sheet& sheet, const AcrossHeader& header) {
  return KeyReader(sheet, header).read();
}

}  // namespace aggcast
