#include "host/io/read/layouts/false_keys.hpp"

#include "host/core/numbers.hpp"
#include "host/io/read/date_text.hpp"
#include "host/io/read/layouts/headings.hpp"

namespace aggcast {
namespace {

// Whether rows that agree in `cause` agree in `effect`.
bool determines(const CodeColumn& cause, const CodeColumn& effect) {
  std::vector<int> effects(cause.texts.size(), -1);
  for (int row = 0; row < count(cause.codes); ++row) {
    int& known = effects[cause.codes[row]];
    if (known >= 0 && known != effect.codes[row]) return false;
    known = effect.codes[row];
  }
  return true;
}

}  // namespace

bool follows_date(const CodeColumn& column, const CodeColumn& dates) {
  return column.texts.size() > 1 && determines(dates, column);
}

bool labels_periods(const CodeColumn& column, const CodeColumn& dates) {
  if (dates.texts.size() < 3 || !follows_date(column, dates)) return false;
  if (column.texts.size() == dates.texts.size()) return true;
  std::vector<std::string> season_of_date;
  season_of_date.reserve(dates.texts.size());
  for (const std::string& text : dates.texts) {
    const auto [day, months] = parse_date(text).value().date;
    season_of_date.push_back(months == 12 ? "year" : std::to_string(100 * months + day.month));
  }
  CodeColumn seasons;
  for (const int date : dates.codes) seasons.add(season_of_date[date]);
  return seasons.texts.size() < dates.texts.size() && determines(seasons, column);
}

bool is_changing_label(const CodeColumn& labels, const CodeColumn& codes, const CodeColumn& dates) {
  // A code that the whole file shares, such as its country's, says nothing of its neighbour.
  const bool tells_series =
      codes.texts.size() > 1 || codes.is_narrowed || names_series(codes.heading);
  if (!tells_series || names_units(labels.heading) || names_labels(codes.heading) ||
      determines(codes, labels)) {
    return false;
  }
  const bool few_change = 2 * labels.texts.size() < 3 * codes.texts.size();
  const bool is_pair = names_labels(labels.heading) ||
                       ((names_codes(codes.heading) || few_change) && determines(labels, codes));
  return is_pair && Groups(count(codes.codes)).split_by(codes).split_by(dates).agree_in(labels);
}

}  // namespace aggcast
