#include "host/io/read/layouts/date_parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "host/core/text.hpp"
#include "host/io/read/date_text.hpp"
#include "host/io/read/sheet.hpp"

namespace aggcast {
namespace {

constexpr auto kMonthWords = std::to_array<std::string_view>(
    {"m", "mm", "mo", "mon", "mth", "month", "monat", "mois", "mes", "mês", "mese", "maand"});
constexpr auto kQuarterWords = std::to_array<std::string_view>(
    {"q", "t", "k", "qtr", "quarter", "quart", "quartal", "trim", "trimestre", "kwartaal", "vj",
     "vierteljahr", "qq", "qrt", "qu"});
constexpr auto kWholeYears =
    std::to_array<std::string_view>({"M13", "Q05", "A01", "annual", "annual average", "average",
                                     "avg", "year", "jahr", "jahresdurchschnitt"});

// `March`, `Jan-Mar`, `IV` or `IV trimestre`.
std::optional<Season> season_in_words(std::string_view text) {
  if (const auto month = month_of_name(text)) return Season{1, *month, true};
  const std::size_t space = std::min(text.find(' '), text.size());
  if (const auto number = parse_roman(text.substr(0, space)); number && *number <= 4) {
    const std::string_view word = trim(text.substr(space));
    if (word.empty() || months_under(word) == 3) return Season{3, *number, !word.empty()};
  }
  const auto range = parse_date(fmt::format("{} 2000", text));
  if (!range || range->date.months != 3) return std::nullopt;
  return Season{3, range->date.first_day.month / 3 + 1, true};
}

}  // namespace

std::string Season::in_year(int year) const {
  if (months == 12) return std::to_string(year);
  return fmt::format("{}{}{}", year, months == 1 ? 'M' : 'Q', number);
}

std::optional<Season> parse_season(std::string_view text) {
  constexpr std::size_t kLongest = 20;
  if (text.empty() || text.size() > kLongest) return std::nullopt;
  text = without_footnote(text);
  if (is_one_of(text, kWholeYears)) return Season{.months = 12};
  if (text.ends_with('.')) text.remove_suffix(1);
  const std::size_t start = text.find_first_of("0123456789");
  if (start == std::string_view::npos) return season_in_words(text);
  const std::size_t end = std::min(text.find_first_not_of("0123456789", start), text.size());
  if (start > 0 && end < text.size()) return std::nullopt;
  std::string_view word = start > 0 ? text.substr(0, start) : text.substr(end);
  if (start == 0) word.remove_prefix(word.find_first_of(" .") + 1);  // the ending of 1st or 1.
  const int months = months_under(trim(word));
  const auto number = to_integer(text.substr(start, end - start)).value_or(0);
  if (months == 0 || number < 1 || number > 12 / months) return std::nullopt;
  const bool is_plain = word.size() > 2 || (months == 1 && text[start] == '0');
  return Season{months, static_cast<int>(number), is_plain};
}

std::optional<int> parse_roman(std::string_view text) {
  constexpr auto kNumerals = std::to_array<std::string_view>(
      {"I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"});
  const auto* found = std::ranges::find(kNumerals, text);
  if (found == kNumerals.end()) return std::nullopt;
  return static_cast<int>(found - kNumerals.begin()) + 1;
}

std::optional<int> parse_year(std::string_view text) {
  const auto parsed = parse_date(text);
  if (!parsed || parsed->date.months != 12) return std::nullopt;
  return parsed->date.first_day.year;
}

int months_under(std::string_view heading) {
  if (is_one_of(heading, kMonthWords)) return 1;
  return is_one_of(heading, kQuarterWords) ? 3 : 0;
}

}  // namespace aggcast
