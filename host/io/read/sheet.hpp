// A file as rows of text cells. Formats end here, and layouts start here.
#pragma once

#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <aggcast/table.hpp>

namespace aggcast {

/// One row, without quotes or padding. Reuse it from row to row, and nothing is allocated.
struct Cells {
  std::vector<std::string_view> texts;  ///< They last until the next row is read into this.
  std::deque<std::string> rewritten;    ///< Holds the texts that are not in the file as they stand.
  bool is_of_table = false;             ///< Such a row is never a comment.

  [[nodiscard]] int size() const { return static_cast<int>(texts.size()); }
  /// Empty past the row's end.
  std::string_view operator[](int column) const { return column < size() ? texts[column] : ""; }
  /// The number of cells up to the last one that is not empty.
  [[nodiscard]] int filled_size() const;
  /// Whether it starts with `#`, other than as a spreadsheet's `#REF!` or `####` beside data does.
  [[nodiscard]] bool is_comment() const;
};

/// The separator of a worksheet whose numbers have a decimal point, whatever else is said or seen.
inline constexpr char kStoredNumbers = '\0';

/// What shows whether a row is whole, or was cut off with the rest of its file.
struct RowEnd {
  bool has_quote = false, has_line_break = true;
};

class Sheet {
 public:
  virtual ~Sheet() = default;

  [[nodiscard]] virtual const std::string& path() const = 0;
  [[nodiscard]] virtual int rows() const = 0;
  /// Where a row starts in the file, as host/core/places.hpp counts.
  [[nodiscard]] virtual int line(int row) const = 0;
  virtual void read(int row, Cells& cells) const = 0;
  /// What parts the cells, which hints at the decimal mark.
  [[nodiscard]] virtual char separator() const = 0;
  [[nodiscard]] virtual RowEnd end_of(int /*row*/) const { return {}; }

  /// `cpi.csv:214`.
  [[nodiscard]] virtual std::string place(int row) const;

  /// A table in memory has its header in row 0 and data in all others, so nothing is to be guessed
  /// about titles, notes and footers.
  [[nodiscard]] virtual bool is_table() const { return false; }
  /// A table's column as it is stored, from row 1. Null in a file.
  [[nodiscard]] virtual const Table::Column* column(int /*index*/) const { return nullptr; }
  /// Those of such a column, or none if it has text. No decimal mark applies to them.
  [[nodiscard]] std::span<const double> numbers(int index) const;
  /// As `read`, but it may leave empty the cells that `numbers` gives, except in the column `also`.
  virtual void read_texts(int row, int /*also*/, Cells& cells) const { read(row, cells); }
};

/// Without spaces of any kind at either end.
std::string_view unpad(std::string_view text);
/// With each run of spaces and line breaks made one space.
std::string on_one_line(std::string_view text);
/// A cell in quotes, cut to a length that suits a message.
std::string quote(std::string_view text);
/// Ignores case.
bool is_one_of(std::string_view text, std::span<const std::string_view> words);
/// As `#REF!` or `####` is.
bool is_spreadsheet_error(std::string_view text);

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

}  // namespace aggcast
