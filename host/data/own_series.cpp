#include "host/data/own_series.hpp"

#include <algorithm>

#include "host/core/numbers.hpp"

namespace aggcast {
namespace {

int weekday(int day) { return (day % 7 + 7) % 7; }

}  // namespace

std::span<const PanelData> files_of(const PanelData& data) {
  return data.files ? std::span<const PanelData>(*data.files) : std::span(&data, 1);
}

std::pair<const PanelData*, SeriesId> file_of(const PanelData& data, SeriesId id) {
  const PanelData* file = files_of(data).data();
  for (; id >= count(file->series); ++file) id -= count(file->series);
  return {file, id};
}

OwnSeries::OwnSeries(const PanelData& data, SeriesId id, Calendar run, DateSpan kept)
    : file_(file_of(data, id).first),
      run_(std::move(run)),
      levels_(file_->levels(file_of(data, id).second)) {
  const Calendar& own = file_->calendar;
  Row first = std::max(own.row_of(kept.first), 0);
  if (is_of_days() && own.first_day(first) < kept.first) ++first;
  Row last = std::min(own.row_of(kept.last), file_->rows - 1);
  // Beside months that stop within a quarter, that quarter's value would come from the future.
  if (data.files && !is_of_days() && last >= 0 &&
      TypedDate{own.first_day(last), 12 / own.periods_per_year()}.last_month() > kept.last) {
    --last;
  }
  while (first <= last && is_missing(levels_[first])) ++first;
  while (first <= last && is_missing(levels_[last])) --last;
  if (first <= last) observed_ = RowSpan{first, last};
  if (is_of_days()) spread_over_days();
}

void OwnSeries::spread_over_days() {
  std::array<int, 7> times{};
  if (observed_) {
    const auto day_of = [&](Row row) { return file_->calendar.first_day(row).day_number(); };
    const RowSpan rows = *observed_;
    first_day_ = day_of(rows.first);
    observed_ = RowSpan{first_day_, day_of(rows.last)};
    by_day_.assign(observed_->last - first_day_ + 1, kMissing);
    for (Row row = rows.first; row <= rows.last; ++row) {
      if (is_missing(levels_[row])) continue;
      const int day = day_of(row);
      by_day_[day - first_day_] = levels_[row];
      ++times[weekday(day)];
    }
  }
  // A holiday moves a weekly value to another day now and then.
  const int most = std::ranges::max(times);
  for (int day = 0; day < 7; ++day) due_[day] = 2 * times[day] >= most;
}

bool OwnSeries::is_finer() const {
  return is_of_days() || file_->calendar.periods_per_year() > run_.periods_per_year();
}

bool OwnSeries::is_coarser() const {
  return !is_of_days() && file_->calendar.periods_per_year() < run_.periods_per_year();
}

int OwnSeries::months_ratio() const {
  const int own = file_->calendar.periods_per_year(), run = run_.periods_per_year();
  return std::max(own, run) / std::min(own, run);
}

double OwnSeries::value(Period period) const {
  if (!observed_ || !observed_->holds(period)) return kMissing;
  return is_of_days() ? by_day_[period - first_day_] : levels_[period];
}

bool OwnSeries::is_due(Period period) const { return !is_of_days() || due_[weekday(period)]; }

OwnSeries::Period OwnSeries::last_in(Row row) const {
  const Date next = run_.first_day(row + 1);
  return (is_of_days() ? next.day_number() : file_->calendar.row_of(next)) - 1;
}

Row OwnSeries::row_of(Period period) const {
  if (is_of_days()) return run_.row_of(Date::of_day_number(period));
  if (is_coarser()) return run_.row_of(file_->calendar.first_day(period + 1)) - 1;
  return run_.row_of(file_->calendar.first_day(period));
}

Lead OwnSeries::lead_of(int periods) const {
  if (is_of_days()) return {.periods = periods};
  const int ratio = months_ratio();
  if (!is_finer()) return {.rows = periods * ratio};
  const int rest = (periods % ratio + ratio) % ratio;
  return {(periods - rest) / ratio, rest};
}

Lead OwnSeries::lead_on(Row origin) const {
  const Period last = observed_.value().last;
  if (!is_of_days()) return lead_of(last - last_in(origin));
  // In whole rows where it can be, since months differ in their number of days.
  const Row row = row_of(last);
  int known = 0, to_come = 0;
  for (Period day = last_in(row - 1) + 1; day <= last_in(row); ++day) {
    if (is_due(day)) ++(day <= last ? known : to_come);
  }
  if (to_come == 0) return {.rows = row - origin};
  return {row - 1 - origin, known, true};
}

OwnSeries::Period OwnSeries::edge(Row origin, Lead lead) const {
  Period period = last_in(origin + lead.rows);
  if (lead.periods == 0) return period;
  while (!is_due(period)) --period;
  const int direction = lead.periods > 0 ? 1 : -1;
  for (int left = std::abs(lead.periods); left > 0; left -= is_due(period) ? 1 : 0) {
    period += direction;
  }
  return lead.stays_in_row ? std::min(period, last_in(origin + lead.rows + 1)) : period;
}

Row OwnSeries::edge_row(Row origin, Lead lead) const {
  return lead.periods == 0 ? origin + lead.rows : row_of(edge(origin, lead));
}

}  // namespace aggcast
