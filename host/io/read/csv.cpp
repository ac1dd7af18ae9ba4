#include "host/io/read/csv.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <optional>

#include "host/core/errors.hpp"
#include "host/core/formula_guard.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/io/read/date_text.hpp"
#include "host/io/read/limits.hpp"

namespace aggcast {
namespace {

constexpr std::size_t kNone = std::string_view::npos;

std::string_view first_line(std::string_view text) { return text.substr(0, text.find('\n')); }

bool is_plain(char letter) { return letter > '"' && letter <= '~' && letter != '='; }

bool stands_as_it_is(std::string_view bare, char separator) {
  return bare.empty() ? separator != ' ' : is_plain(bare.front()) && is_plain(bare.back());
}

// Takes the plain cells from the front of a row, and returns where the others start. It finds eight
// bytes' separators at once, so no cell waits for the end of the one before.
std::size_t take_plain_cells(std::string_view row, char separator, Cells& cells) {
  static_assert(std::endian::native == std::endian::little);
  constexpr std::uint64_t kEachByte = 0x0101010101010101, kLowBits = 0x7F * kEachByte;
  std::size_t start = 0;
  for (std::size_t at = 0; at + sizeof(std::uint64_t) <= row.size(); at += sizeof(std::uint64_t)) {
    std::uint64_t word = 0;
    std::memcpy(&word, &row[at], sizeof word);
    word ^= static_cast<unsigned char>(separator) * kEachByte;
    for (std::uint64_t ends = ~(((word & kLowBits) + kLowBits) | word | kLowBits); ends != 0;
         ends &= ends - 1) {
      const std::size_t end = at + std::countr_zero(ends) / 8;
      const std::string_view bare(&row[start], end - start);
      if (!stands_as_it_is(bare, separator) || cells.size() == kMostColumns) return start;
      cells.texts.push_back(unguarded(bare));
      start = end + 1;
    }
  }
  return start;
}

// Takes the cells of one row from the front of a text.
class RowScanner {
 public:
  RowScanner(std::string_view text, char separator) : text_(text), separator_(separator) {
    start_line(0);
  }

  [[nodiscard]] bool done() const { return at_ > line_end_; }
  /// Where the next cell starts, or the next row once this one is done.
  [[nodiscard]] std::size_t position() const { return at_; }

  /// A quicker way over the cells that need no care, up to the line's last few.
  void take_plain(Cells& cells) {
    at_ += take_plain_cells(text_.substr(at_, line_end_ - at_), separator_, cells);
  }

  /// Nothing if the cell opens a quote and does not close it.
  std::optional<std::string_view> next(std::deque<std::string>& rewritten) {
    const std::string_view bare = text_.substr(at_, cell_end(at_) - at_);
    if (stands_as_it_is(bare, separator_)) {
      at_ += bare.size() + 1;
      return bare;
    }
    return next_padded_or_quoted(rewritten);
  }

 private:
  void start_line(std::size_t at) { line_end_ = at + first_line(text_.substr(at)).size(); }

  [[nodiscard]] std::size_t cell_end(std::size_t from) const {
    return std::min(text_.substr(0, line_end_).find(separator_, from), line_end_);
  }

  std::optional<std::string_view> next_padded_or_quoted(std::deque<std::string>& rewritten) {
    while (at_ < line_end_ && (text_[at_] == ' ' || (text_[at_] == '\t' && separator_ != '\t'))) {
      ++at_;
    }
    // ="01.1" keeps a spreadsheet from making a number of a code.
    const std::size_t open = at_ + (text_.substr(at_).starts_with("=\"") ? 1 : 0);
    if (!text_.substr(open).starts_with('"')) return take_bare();

    std::size_t close = text_.find('"', open + 1);
    bool escapes = false;
    while (close != kNone && text_.substr(close + 1).starts_with('"')) {
      escapes = true;
      close = text_.find('"', close + 2);
    }
    if (close == kNone) return std::nullopt;
    const bool spans_lines = close > line_end_;
    if (spans_lines) start_line(close);
    const std::size_t end = cell_end(close + 1);
    if (!unpad(text_.substr(close + 1, end - close - 1)).empty()) {
      // The quotes are part of the text, or the second one opens a later row's cell.
      return spans_lines ? std::nullopt : std::optional(take_bare());
    }
    at_ = end + 1;
    const std::string_view inside = unpad(text_.substr(open + 1, close - open - 1));
    return escapes ? unescape(inside, rewritten.emplace_back()) : inside;
  }

  std::string_view take_bare() {
    const std::string_view bare = text_.substr(at_, cell_end(at_) - at_);
    at_ += bare.size() + 1;
    return unpad(bare);
  }

  static std::string_view unescape(std::string_view inside, std::string& out) {
    for (std::size_t i = 0; i < inside.size(); i += inside[i] == '"' ? 2 : 1) out += inside[i];
    const bool formula = out.size() > 2 && out.starts_with("=\"") && out.ends_with('"');
    return formula ? std::string_view(out).substr(2, out.size() - 3) : out;
  }

  std::string_view text_;
  char separator_;
  std::size_t at_ = 0, line_end_ = 0;
};

// Counts of the first lines, in the order in which they decide.
struct SeparatorFit {
  friend auto operator<=>(const SeparatorFit&, const SeparatorFit&) = default;

  int dated = 0;    // split so that a cell is a date
  int spelled = 0;  // and one that is no bare number, as the 2015 in a name may be
  int split = 0;    // split at all, where none is dated
};

SeparatorFit fit_of(std::string_view text, char separator) {
  constexpr int kLines = 200, kEnough = 20;
  constexpr std::size_t kLetters = 2000;
  int dated = 0, spelled = 0, split = 0;
  std::deque<std::string> rewritten;
  for (int i = 0; i < kLines && !text.empty() && dated < kEnough; ++i) {
    const std::string_view line = first_line(text);
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    RowScanner scanner(line.substr(0, kLetters), separator);
    auto cell = scanner.next(rewritten);
    if (scanner.done()) continue;
    ++split;
    while (cell && !parse_date(*cell) && !scanner.done()) cell = scanner.next(rewritten);
    // A code and the next value make no date, as 01.10 and the 1 of 1,5 would across a tab.
    const auto date = cell && cell->find('\t') == kNone ? parse_date(*cell) : std::nullopt;
    if (!date) continue;
    const bool is_spelled = !date->numeric && !date->serial;
    // In `1,5;2,2019` the last comma is a decimal mark, and no year follows it.
    dated += is_spelled || separator != ',' || line.find_first_of(";\t|") == kNone ? 1 : 0;
    spelled += is_spelled ? 1 : 0;
  }
  return {dated, spelled, dated > 0 ? 0 : split};
}

// Commas are also decimal marks, so they lose a tie. Spaces are the last resort.
char find_separator(std::string_view text) {
  char best = ',';
  SeparatorFit best_fit;
  for (const char separator : {'\t', ';', '|', ','}) {
    const auto fit = fit_of(text, separator);
    if (fit <= best_fit) continue;
    best = separator;
    best_fit = fit;
  }
  return best_fit.dated == 0 && fit_of(text, ' ').dated > best_fit.split ? ' ' : best;
}

// Excel's `sep=;` line, which it may have quoted or padded with separators on saving.
std::optional<char> declared_separator(std::string_view text) {
  if (text.starts_with('"')) text.remove_prefix(1);
  const std::string_view line = first_line(text);
  if (line.size() < 5 || !equal_ignoring_case(line.substr(0, 4), "sep=")) return std::nullopt;
  return (line[4] & 0x80) == 0 ? std::optional(line[4]) : std::nullopt;
}

bool has_too_many_lines(std::string_view text) {
  std::int64_t lines = 0;
  for (std::size_t end = text.find('\n'); end != kNone; end = text.find('\n', end + 1)) {
    if (++lines > kMostLines) return true;
  }
  return false;
}

class CsvSheet final : public Sheet {
 public:
  CsvSheet(std::string path, std::string text, std::optional<char> separator)
      : path_(std::move(path)), text_(std::move(text)) {
    if (std::ssize(text_) > kMostLines && has_too_many_lines(text_)) {
      refuse("{}: the file has more than {} lines.\nKeep only the series that you need.", path_,
             kMostLines);
    }
    const auto declared = declared_separator(text_);
    if (declared) separator = declared;
    separator_ = separator ? *separator : find_separator(text_);
    int line = 1;
    for (std::string_view rest = text_; !rest.empty(); ++line) {
      std::string_view row = first_line(rest);
      const int start = line;
      if (!(declared && line == 1) && !trim(row).empty()) {
        if (row.find('"') != kNone) {
          row = quoted_row(rest, line);
          line += static_cast<int>(std::ranges::count(row, '\n'));
        }
        rows_.push_back({separator_ == ' ' ? trim(row) : row, start});
      }
      rest.remove_prefix(std::min(row.size() + 1, rest.size()));
    }
    check_widths();
  }

  [[nodiscard]] const std::string& path() const override { return path_; }
  [[nodiscard]] int rows() const override { return count(rows_); }
  [[nodiscard]] int line(int row) const override { return rows_[row].line; }
  [[nodiscard]] char separator() const override { return separator_; }
  [[nodiscard]] RowEnd end_of(int row) const override {
    const std::string_view text = rows_[row].text;
    return {trim(text).ends_with('"'), text.data() + text.size() < text_.data() + text_.size()};
  }

  void read(int row, Cells& cells) const override {
    cells.texts.clear();
    cells.rewritten.clear();
    for (RowScanner scanner(rows_[row].text, separator_); !scanner.done();) {
      scanner.take_plain(cells);
      if (cells.size() == kMostColumns) refuse_too_wide(row);
      cells.texts.push_back(unguarded(scanner.next(cells.rewritten).value()));
    }
  }

 private:
  struct RowText {
    std::string_view text;
    int line;
  };

  // The layouts give every row the header's width. Cells are counted only if a row's length leaves
  // room for doubt.
  void check_widths() const {
    std::int64_t longest = 0, widest = 0, given = 0;
    for (const RowText& row : rows_) longest = std::max<std::int64_t>(longest, row.text.size());
    if (!is_too_sparse(longest * rows(), std::ssize(text_), kSparsestRows / 2)) return;
    int widest_row = 0;
    Cells cells;
    for (int row = 0; row < rows(); ++row) {
      read(row, cells);
      given += cells.size();
      if (cells.size() <= widest) continue;
      widest = cells.size();
      widest_row = row;
    }
    if (is_too_sparse(widest * rows(), given, kSparsestRows))
      refuse_stray_cell(place(widest_row), widest);
  }

  [[noreturn]] void refuse_too_wide(int row) const {
    refuse("{}: the row has more than {} cells.\nKeep only the series that you need.", place(row),
           kMostColumns);
  }

  // The row at the front of `rest`, which runs over several lines if a quoted cell does.
  [[nodiscard]] std::string_view quoted_row(std::string_view rest, int line) const {
    std::deque<std::string> rewritten;
    RowScanner scanner(rest, separator_);
    for (int column = 1; !scanner.done(); ++column) {
      const std::size_t start = scanner.position();
      if (scanner.next(rewritten)) continue;
      refuse(
          "{}:{}: column {} opens a quote that is never closed, at {}.\n"
          "Add the closing quote, or remove the opening one.",
          path_, line + std::ranges::count(rest.substr(0, start), '\n'), column,
          quote(trim(first_line(rest.substr(start))).substr(1)));
    }
    return rest.substr(0, scanner.position() - 1);
  }

  std::string path_, text_;
  char separator_ = ',';
  std::vector<RowText> rows_;
};

}  // namespace

std::unique_ptr<Sheet> open_csv(std::string path, std::string text, std::optional<char> separator) {
  return std::make_unique<CsvSheet>(std::move(path), std::move(text), separator);
}

}  // namespace aggcast
