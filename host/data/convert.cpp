#include "host/data/convert.hpp"

#include <algorithm>
#include <numeric>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/data/outliers.hpp"
#include "host/data/quartiles.hpp"
#include "host/data/seasonal.hpp"
#include "host/data/small_autoregression.hpp"

namespace aggcast {
namespace {

using Period = OwnSeries::Period;

// A market's longest closure, and the days by which a series may start late and still be whole.
constexpr int kLongestHoliday = 14, kLateStart = 4;

// One step of a small autoregression: in logs if the levels are positive, in changes if they are
// persistent, around a seasonal pattern if a test finds one, and without outliers.
double forecast_next(std::span<const double> levels, int per_year) {
  if (count(levels) < 2 * per_year) return levels.back();
  const bool in_logs = std::ranges::none_of(levels, [](double level) { return level <= 0; });
  Transform transform = in_logs ? Transform::log : Transform::none;
  std::vector<double> values(levels.size());
  apply(transform, levels, values);
  if (is_persistent(values, per_year)) {
    transform = in_logs ? Transform::logdiff : Transform::diff;
    apply(transform, levels, values);
  }
  double season = 0;
  if (const SeasonalFit fit(values, per_year); fit.can_be_fitted() && fit.is_significant()) {
    const std::vector<double> pattern = fit.pattern();
    std::ranges::transform(values, pattern, values.begin(), std::minus());
    season = pattern[values.size()];
  }
  const std::vector<double> distances =
      outlying_distances(values, round_off_under(transform, levels), per_year);
  for (int at = 0; at < count(values); ++at) {
    if (std::abs(distances[at]) > kOutlierDistance) values[at] = kMissing;
  }
  const double next = SmallAutoregression(values, per_year).next(values) + season;
  return undo(transform, next, levels.back(), kMissing);
}

// The values of one row's own periods.
class RowValues {
 public:
  RowValues(const OwnSeries& series, const Conversion& conversion)
      : series_(series), conversion_(conversion) {}

  // NaN unless some are known, and the others are or may be forecast.
  double summary(Row row) {
    values_.clear();
    is_forecast = has_value_ = false;
    const Period first = series_.last_in(row - 1) + 1, last = series_.last_in(row);
    if (first > conversion_.known) return kMissing;
    if (series_.is_of_days()) {
      gather_days(first, last);
    } else {
      gather_months(row, first, last);
    }
    if (!has_value_ || (is_forecast && row < conversion_.completes_from)) return kMissing;
    if (conversion_.how == Summary::last) return values_.back();
    const double sum = std::accumulate(values_.begin(), values_.end(), 0.0);
    return conversion_.how == Summary::sum ? sum : sum / count(values_);
  }

  bool is_forecast = false;

 private:
  [[nodiscard]] double known(Period period) const {
    return period <= conversion_.known ? series_.value(period) : kMissing;
  }

  void gather_months(Row row, Period first, Period last) {
    for (Period period = first; period <= last; ++period) values_.push_back(known(period));
    has_value_ = !std::ranges::all_of(values_, is_missing);
    is_forecast = conversion_.how == Summary::last ? is_missing(values_.back())
                                                   : std::ranges::any_of(values_, is_missing);
    if (!has_value_ || !is_forecast || row < conversion_.completes_from) return;
    const Row before_window = conversion_.window ? std::max(row - *conversion_.window, -1) : -1;
    std::vector<double> history;
    for (Period period = std::min(series_.last_in(before_window), first - 1) + 1; period <= last;
         ++period) {
      double value = known(period);
      const bool has_past = !history.empty() && !is_missing(history.back());
      if (period >= first && is_missing(value) && has_past) {
        value = forecast_next(history, series_.file().calendar.periods_per_year());
      }
      if (period >= first) values_[period - first] = value;
      if (!history.empty() || !is_missing(value)) history.push_back(value);
    }
  }

  // A day without a value is a holiday if the series soon goes on. Any other follows a random walk.
  void gather_days(Period first, Period last) {
    const std::optional<RowSpan> span = series_.observed();
    if (!span || first > span->last || last < span->first) return;
    Period start = first;
    while (!series_.is_due(start)) ++start;
    if (span->first > start + kLateStart && conversion_.how != Summary::last) return;
    Period latest = std::max(first - 1, span->first);
    while (is_missing(series_.value(latest))) --latest;
    for (Period day = std::max(first, span->first); day <= last; ++day) {
      if (!is_missing(known(day))) {
        values_.push_back(known(day));
        has_value_ = true;
        latest = day;
        if (conversion_.how == Summary::last) is_forecast = false;
      } else if (series_.is_due(day) && (day > conversion_.known || !resumes(latest, day))) {
        values_.push_back(known(latest));
        is_forecast = true;
      }
    }
  }

  [[nodiscard]] bool resumes(Period latest, Period day) const {
    // No market closes for the whole of a weekly flow, and a sum would count it as 0.
    if (conversion_.how == Summary::sum && series_.is_weekly()) return false;
    while (day <= latest + kLongestHoliday && is_missing(series_.value(day))) ++day;
    return day <= latest + kLongestHoliday;
  }

  const OwnSeries& series_;
  const Conversion& conversion_;
  std::vector<double> values_;
  bool has_value_ = false;
};

// With no values yet. Only a file at this frequency has a line for each row.
PanelData frame(const PanelData& data, int periods_per_year, DateSpan kept) {
  const Calendar periods(periods_per_year, {});
  Row first = std::numeric_limits<Row>::max(), last = 0;
  for (const PanelData& file : files_of(data)) {
    const Calendar& own = file.calendar;
    const Date start = own.first_day(0), end = own.first_day(file.rows - 1);
    const int months = own.is_of_days() ? 0 : 12 / own.periods_per_year();
    first = std::min(first, periods.row_of(start));
    // A coarser file's last values hold until its next period ends.
    const int held = std::max(months * periods_per_year / 12 - 1, 0);
    last = std::max(last, periods.row_of(TypedDate{end, months}.last_month()) + held);
  }
  const Row from = std::max(first, periods.row_of(kept.first));
  const Row to = std::min(last, periods.row_of(kept.last));
  if (from > to) {
    refuse("--from and --to leave no rows of the data, which run from {} to {}.",
           periods.label(first), periods.label(last));
  }
  PanelData panel = data;
  panel.files = nullptr;
  panel.calendar = Calendar(periods_per_year, periods.first_day(from));
  panel.rows = to - from + 1;
  Source* out = panel.sources.data();
  for (const PanelData& file : files_of(data)) {
    const bool is_alike =
        !file.calendar.is_of_days() && file.calendar.periods_per_year() == periods_per_year;
    for (const Source& source : file.sources) {
      out->lines.assign(panel.rows, 0);
      for (Row row = 0; is_alike && row < panel.rows; ++row) {
        const Row own = file.calendar.row_of(panel.calendar.first_day(row));
        if (own >= 0 && own < count(source.lines)) out->lines[row] = source.lines[own];
      }
      ++out;
    }
  }
  return panel;
}

}  // namespace

std::optional<Row> convert(const OwnSeries& series, const Conversion& conversion, Row first,
                           std::span<double> out) {
  std::optional<Row> completed;
  RowValues values(series, conversion);
  const bool is_finer = series.is_finer(), is_coarser = series.is_coarser();
  const Period start = series.last_in(first);
  for (int i = 0; i < count(out); ++i) {
    if (is_finer) {
      out[i] = values.summary(first + i);
      if (values.is_forecast && !is_missing(out[i])) completed = first + i;
    } else {
      const Period period = is_coarser ? series.last_in(first + i) : start + i;
      out[i] = period <= conversion.known ? series.value(period) : kMissing;
    }
  }
  return completed;
}

PanelData convert(const PanelData& data, int periods_per_year, std::span<const Summary> how,
                  DateSpan kept) {
  PanelData panel = frame(data, periods_per_year, kept);
  panel.values.resize(panel.series.size() * panel.rows);
  for (SeriesId id = 0; id < count(panel.series); ++id) {
    convert(OwnSeries(data, id, panel.calendar, kept), {how.empty() ? Summary::mean : how[id]}, 0,
            std::span(panel.values).subspan(static_cast<std::size_t>(id) * panel.rows, panel.rows));
  }
  return panel;
}

}  // namespace aggcast
