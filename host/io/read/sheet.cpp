#include "host/io/read/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "host/core/places.hpp"
#include "host/core/table_columns.hpp"
#include "host/core/text.hpp"
#include "host/core/text_table.hpp"

namespace aggcast {
namespace {

// With the no-break, thin and zero-width spaces that come with text pasted from a page.
constexpr std::array<std::string_view, 9> kSpaces = {
    " ", "\t", "\r", "\n", "\u00A0", "\u2009", "\u200B", "\u202F", "\uFEFF"};

std::size_t leading_space(std::string_view text) {
  for (const std::string_view space : kSpaces) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

std::size_t trailing_space(std::string_view text) {
  for (const std::string_view space : kSpaces) {
    if (text.ends_with(space)) return space.size();
  }
  return 0;
}

}  // namespace

// Most end as #NULL!, #SPILL! and #BEZUG! do, in any language.
bool is_spreadsheet_error(std::string_view text) {
  constexpr auto kOthers =
      std::to_array<std::string_view>({"#N/A", "#NV", "#N/D", "#NAME?", "#GETTING_DATA"});
  constexpr std::size_t kNone = std::string_view::npos;
  const bool overflow = text.size() > 2 && text.find_first_not_of('#') == kNone;
  return overflow || (text.starts_with('#') && text.ends_with('!') && text.find(' ') == kNone) ||
         is_one_of(text, kOthers);
}

int Cells::filled_size() const {
  int filled = size();
  while (filled > 0 && texts[filled - 1].empty()) --filled;
  return filled;
}

bool Cells::is_comment() const {
  if (is_of_table) return false;
  const std::string_view first = (*this)[0];
  return first.starts_with('#') && !(filled_size() > 1 && is_spreadsheet_error(first));
}

std::string Sheet::place(int row) const { return place_of_line(path(), line(row)); }

std::span<const double> Sheet::numbers(int index) const {
  const Table::Column* stored = column(index);
  if (stored == nullptr || holds_text(*stored)) return {};
  return stored->numbers;
}

std::string_view unpad(std::string_view text) {
  while (const std::size_t size = leading_space(text)) text.remove_prefix(size);
  while (const std::size_t size = trailing_space(text)) text.remove_suffix(size);
  return text;
}

std::string on_one_line(std::string_view text) {
  std::string line;
  while (!text.empty()) {
    const std::size_t space = leading_space(text);
    if (space == 0) {
      line += text.front();
    } else if (!line.ends_with(' ')) {
      line += ' ';
    }
    text.remove_prefix(std::max<std::size_t>(space, 1));
  }
  return line;
}

std::string quote(std::string_view text) {
  constexpr int kWidth = 60;
  std::string shown = shorten(on_one_line(text), kWidth);
  std::ranges::replace_if(shown, [](unsigned char letter) { return letter < ' '; }, '?');
  return fmt::format("\"{}\"", shown);
}

bool is_one_of(std::string_view text, std::span<const std::string_view> words) {
  return std::ranges::any_of(
      words, [&](std::string_view word) { return equal_ignoring_case(text, word); });
}

}  // namespace aggcast
