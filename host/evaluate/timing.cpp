#include "host/evaluate/timing.hpp"

#include <algorithm>

#include "host/core/errors.hpp"

namespace aggcast {

Timing::Timing(Command command, const PanelData& whole, const Options& asked)
    : command_(command),
      options_(asked),
      kept_(kept_days(asked)),
      how_(read_conversions(whole, asked)),
      plain_(convert(whole, run_frequency(whole, asked), how_, kept_)),
      has_twin_(whole.series.size()) {
  // A forecast's origins are the targets' ends.
  const Setup plain(command == Command::backtest ? Command::forecast : command, plain_, asked);
  end_ = plain.questions[0].schedule.last;
  roles_ = roles_in(plain, whole);
  rules_ = read_leads(plain, roles_);
  latest_.reserve(whole.series.size());
  for (SeriesId id = 0; id < count(whole.series); ++id) {
    latest_.emplace_back(whole, id, plain_.calendar, kept_);
  }
  check_conversions(plain);
  if (whole.vintages && command == Command::backtest) {
    varies_ = true;
    releases_.emplace(whole);
    choose_releases(plain);
    choose_origins(plain);
    for (const auto& [origin, release] : release_by_origin_) note_leads(origin);
    return;
  }
  note_leads(end_);
  has_one_origin_ =
      command != Command::backtest && command != Command::aggregate && !asked.lead.empty();
  const bool needs_one_end = has_one_origin_ || std::ranges::any_of(rules_, &LeadRule::is_last);
  for (const Question& question : plain.questions) {
    if (!needs_one_end || question.schedule.last == end_) continue;
    refuse("--lead counts from the targets' end, but \"{}\" ends in {} and \"{}\" in {}.\n{}",
           plain.questions[0].name(), plain_.calendar.label(end_), question.name(),
           plain_.calendar.label(question.schedule.last), "Run them apart.");
  }
}

void Timing::check_conversions(const Setup& plain) const {
  for (SeriesId id = 0; id < count(roles_); ++id) {
    if (roles_[id] == Role::predictor) continue;
    const std::string_view own = latest_[id].file().calendar.frequency_name();
    if (latest_[id].is_coarser()) {
      refuse(
          "{0}: \"{1}\" is {2}, so it can only be a predictor in a {3} run.\n"
          "Choose --frequency {2}, or leave it out of the targets and components.",
          plain_.place(id, -1), plain_.name(id), own, plain_.calendar.frequency_name());
    }
    const Units units = plain.panel.series[id].units;
    if (!latest_[id].is_finer() || units == Units::level) continue;
    if (units == Units::logdiff && how_[id] == Summary::sum) continue;
    refuse(
        "{}: \"{}\" holds {} rates of change, which --convert does not turn into {} ones.\n"
        "Give its levels, or log changes with --units logdiff and --convert sum.",
        plain_.place(id, -1), plain_.name(id), own, plain_.calendar.frequency_name());
  }
}

void Timing::note_leads(Row origin) {
  for (SeriesId id = 0; id < count(roles_); ++id) {
    if (rules_[id].periods == 0 && !rules_[id].is_last) continue;
    const std::optional<OwnSeries> series = series_at(id, origin);
    const Lead lead = series ? lead_of(id, *series, origin) : Lead{};
    if (roles_[id] == Role::part && !lead.is_zero()) has_twin_[id] = true;
    varies_ |= has_twin_[id] || lead.periods != 0;
  }
}

std::optional<OwnSeries> Timing::series_at(SeriesId id, Row origin) const {
  if (!releases_) return latest_[id];
  return releases_->series(release_by_origin_.at(origin), id, plain_.calendar, kept_);
}

Lead Timing::lead_of(SeriesId id, const OwnSeries& series, Row origin) const {
  if (!rules_[id].is_last) return series.lead_of(rules_[id].periods);
  if (!series.observed()) return {};
  // A vintage has its own edge.
  const Lead lead = series.lead_on(releases_ && !releases_->is_unrevised(id) ? origin : end_);
  const int year = plain_.calendar.periods_per_year();
  const bool has_ended = lead.rows < -year - (year == 1 || series.is_coarser() ? year : 0);
  return has_ended ? Lead{} : lead;
}

std::optional<Row> Timing::write(SeriesId id, const OwnSeries& series, Row origin, bool hides_later,
                                 PanelData& panel) const {
  const Lead lead = lead_of(id, series, origin);
  const Row edge = series.edge_row(origin, lead);
  Conversion conversion{.how = how_[id], .window = options_.window};
  if (hides_later) conversion.known = series.edge(origin, lead);
  SeriesInfo& info = panel.series[id];
  if (roles_[id] == Role::predictor) {
    info.shift = edge - origin;
    conversion.completes_from = info.shift;
  } else if (hides_later && lead.periods != 0) {
    conversion.completes_from = edge;
    info.completed = edge;
  }
  if (series.is_coarser()) {
    info.held_rows = panel.calendar.periods_per_year() / series.file().calendar.periods_per_year();
  }
  info.is_averaged = series.is_finer() && how_[id] != Summary::last;
  if (has_twin_[id]) info.lead = edge - origin;
  const std::size_t rows = panel.rows;
  const std::size_t written = hides_later && roles_[id] == Role::predictor ? origin + 1 : rows;
  return convert(series, conversion, info.shift,
                 std::span(panel.values).subspan(id * rows, written));
}

PanelData Timing::panel() const {
  if (has_one_origin_) return known_at(end_);
  PanelData panel = plain_;
  for (SeriesId id = 0; id < count(roles_); ++id) write(id, latest_[id], end_, false, panel);
  return panel;
}

PanelData Timing::known_at(Row origin) const {
  PanelData panel = plain_;
  std::ranges::fill(panel.values, kMissing);
  for (SeriesId id = 0; id < count(roles_); ++id) {
    if (has_twin_[id]) panel.series[id].lead = 0;
    const std::optional<OwnSeries> series = series_at(id, origin);
    if (!series) continue;
    write(id, *series, origin, true, panel);
    if (!releases_ || releases_->is_unrevised(id)) continue;
    Source& source = panel.sources[panel.series[id].source];
    source.path = series->file().sources[0].path;
    source.sheet.clear();
    std::ranges::fill(source.lines, 0);
  }
  return panel;
}

bool Timing::has_newer(SeriesId id, Row origin) const {
  if (id >= count(latest_)) return false;
  const OwnSeries& series = latest_[id];
  const std::optional<RowSpan> observed = series.observed();
  // A negative lead leaves out data on purpose, and they are no newer than the origin.
  return observed && observed->last > std::max(series.edge(origin, lead_of(id, series, origin)),
                                               series.edge(origin, {}));
}

}  // namespace aggcast
