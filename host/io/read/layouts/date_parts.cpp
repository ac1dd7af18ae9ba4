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
    {"m", "mm", "month", "monat", "mois", "mes", "mês", "mese", "maand"});
constexpr auto kQuarterWords = std::to_array<std::string_view>(
    {"q", "t", "k", "qtr", "quarter", "quart", "quartal", "trim", "trimestre", "kwartaal"});
constexpr auto kWholeYears =
    std::to_array<std::string_view>({"M13", "Q05", "A01", "annual", "annual average", "average",
                                     "avg", "year", "jahr", "jahresdurchschnitt"});

}  // namespace

std::string Season::in_year(int year) const {
  if (months == 12) return std::to_string(year);
  return fmt::format("{}{}{}", year, months == 1 ? 'M' : 'Q', number);
}

std::optional<Season> parse_season(std::string_view text) {
  constexpr std::size_t kLongest = 20;
  if (text.empty() || text.size() > kLongest) return std::nullopt;
  if (is_one_of(text, kWholeYears)) return Season{.months = 12};
  if (text.ends_with('.')) text.remove_suffix(1);
  const std::size_t start = text.find_first_of("0123456789");
  if (start == std::string_view::npos) {
    const auto month = month_of_name(text);
    return month ? std::optional(Season{1, *month, true}) : std::nullopt;
  }
  const std::size_t end = std::min(text.find_first_not_of("0123456789", start), text.size());
  if (start > 0 && end < text.size()) return std::nullopt;
  std::string_view word = start > 0 ? text.substr(0, start) : text.substr(end);
  if (start == 0) word.remove_prefix(word.find(' ') + 1);  // the ending of 1st or 1.
  const int months = months_under(trim(word));
  const auto number = to_integer(text.substr(start, end - start)).value_or(0);
  if (months == 0 || number < 1 || number > 12 / months) return std::nullopt;
  const bool is_plain = word.size() > 2 || (months == 1 && text[start] == '0');
  return Season{months, static_cast<int>(number), is_plain};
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
