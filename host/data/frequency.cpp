#include "host/data/frequency.hpp"

#include <algorithm>
#include <map>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"

namespace aggcast {
namespace {

int month_number(TypedDate date) { return date.first_day.month_number(); }

int day_number(TypedDate date) { return date.first_day.day_number(); }

struct Step {
  int size = 0, times = 0;
};

// The commonest distance between neighbouring dates that differ; the smaller one on a tie.
Step usual_step(const DatedRows& rows, std::span<const int> order, int (*number)(TypedDate)) {
  std::map<int, int> times;
  for (int i = 1; i < count(order); ++i) {
    ++times[number(rows.dates[order[i]]) - number(rows.dates[order[i - 1]])];
  }
  Step usual;
  for (const auto& [size, seen] : times) {
    if (size > 0 && seen > usual.times) usual = {size, seen};
  }
  return usual;
}

void require_distinct_periods(const DatedRows& rows, std::span<const int> order,
                              const Calendar& calendar) {
  const auto period = [&](int row) { return calendar.row_of(rows.dates[row].first_day); };
  const auto pair = std::ranges::adjacent_find(order, {}, period);
  if (pair == order.end()) return;
  const auto [earlier, later] = std::minmax(pair[0], pair[1]);
  const TypedDate date = rows.dates[later];
  refuse("{}: duplicate date: {} is given twice, at {} and {}.\nKeep one of the two rows.",
         rows.place(later),
         date.first_day == rows.dates[earlier].first_day ? spelling(date)
                                                         : calendar.label(period(later)),
         rows.position(earlier), rows.position(later));
}

// The months in a period as the dates spell it, or 0 if they are all days.
int spelled_months(const DatedRows& rows) {
  int first = -1;
  for (int row = 0; row < count(rows.dates); ++row) {
    if (rows.dates[row].months == 0) continue;
    if (first < 0) first = row;
    if (rows.dates[row].months == rows.dates[first].months) continue;
    refuse("{}: the dates mix frequencies: {} here, but {} at {}.\nKeep the rows of one frequency.",
           rows.place(row), spelling(rows.dates[row]), spelling(rows.dates[first]),
           rows.position(first));
  }
  return first < 0 ? 0 : rows.dates[first].months;
}

// Quarters and years may be dated by any of their months, but by the same one throughout.
void require_same_phase(const DatedRows& rows, std::span<const int> order, int months) {
  std::vector<int> times(months);
  for (const TypedDate& date : rows.dates) ++times[month_number(date) % months];
  const auto usual = std::ranges::max_element(times) - times.begin();
  for (const int row : order) {
    if (month_number(rows.dates[row]) % months == usual) continue;
    refuse(
        "{}: {} does not fit the other dates, which are {} months apart.\n"
        "Correct the date, or keep the rows of one frequency.",
        rows.place(row), spelling(rows.dates[row]), months);
  }
}

int months_between_rows(const DatedRows& rows, std::span<const int> order) {
  const Step step = usual_step(rows, order, month_number);
  if (step.size == 0) return 1;
  int months = 1;
  if (step.size % 3 == 0) months = step.size % 12 == 0 ? 12 : 3;
  if (step.size != months && months != 12 && step.times > 2) {
    refuse("{}: the rows are {} months apart.\nGive monthly, quarterly or annual data.",
           rows.origin(), step.size);
  }
  require_same_phase(rows, order, months);
  return months;
}

// Nothing unless the rows are at most a week apart.
std::optional<Calendar> calendar_of_days(const DatedRows& rows, std::span<const int> order) {
  constexpr int kWeek = 7, kMostStepsPerRow = 4;
  const Step step = usual_step(rows, order, day_number);
  const auto is_day = [](TypedDate date) { return date.months == 0; };
  if (step.times < 2 || step.size > kWeek || !std::ranges::all_of(rows.dates, is_day)) return {};
  std::vector<Date> days;
  days.reserve(order.size());
  for (const int row : order) days.push_back(rows.dates[row].first_day);
  const auto before = [&](int i) { return days[i].day_number() - days[i - 1].day_number(); };
  const int span = days.back().day_number() - days[0].day_number();
  if (span > kMostStepsPerRow * step.size * count(days)) {
    int widest = 1;
    for (int i = 2; i < count(days); ++i) widest = before(i) > before(widest) ? i : widest;
    refuse(
        "{}: the rows seem daily or weekly, but the dates jump to {} from {} ({}), and most have "
        "no row.\nCorrect the dates; day and month may be swapped.",
        rows.place(order[widest]), days[widest].iso(), days[widest - 1].iso(),
        rows.position(order[widest - 1]));
  }
  return Calendar::of_days(std::move(days), step.size == kWeek);
}

}  // namespace

std::string spelling(TypedDate date) {
  if (date.months == 0) return date.first_day.iso();
  return Calendar(12 / date.months, date.first_day).label(0);
}

void require_one_row_a_month(const DatedRows& rows, std::span<const int> order) {
  const Step step = usual_step(rows, order, day_number);
  if (step.times > 1 && step.size < 21) {
    refuse(
        "{}: the rows are {} apart (from {}).\nData may be daily, weekly, monthly, quarterly or "
        "annual, and weights have at most one row a month.",
        rows.place(order[0]), plural(step.size, "day"), spelling(rows.dates[order[0]]));
  }
  require_distinct_periods(rows, order, Calendar(12, rows.dates[order[0]].first_day));
}

Calendar find_calendar(const DatedRows& rows, std::span<const int> order) {
  int months = spelled_months(rows);
  if (const auto days = calendar_of_days(rows, order)) {
    require_distinct_periods(rows, order, *days);
    return *days;
  }
  require_one_row_a_month(rows, order);
  if (months <= 1) months = months_between_rows(rows, order);
  const Calendar calendar(12 / months, rows.dates[order[0]].first_day);
  require_distinct_periods(rows, order, calendar);
  return calendar;
}

}  // namespace aggcast
