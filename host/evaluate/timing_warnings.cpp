// What a user should know of how the data were brought to the origins.
#include <fmt/format.h>

#include <algorithm>

#include "host/core/text.hpp"
#include "host/evaluate/timing.hpp"
#include "host/evaluate/warn_of.hpp"

namespace aggcast {
namespace {

using Names = std::vector<std::string>;

bool depends_on_base(const Question& question) {
  const Transform transform = question.transform();
  const bool is_growth =
      transform == Transform::popdiff || (takes_log(transform) && order_of(transform) > 0);
  return std::ranges::any_of(question.measures, [&](Measure measure) {
    return measure == Measure::level || (!is_growth_rate(measure) && !is_growth);
  });
}

}  // namespace

// Revisions seldom reach a series' first years, and a new base moves them all one way.
bool Timing::is_rebased(SeriesId id) const {
  constexpr int kRows = 8;
  constexpr double kChange = 0.005;
  const PanelData oldest = known_at(release_by_origin_.begin()->first);
  int above = 0, below = 0;
  for (Row row = 0, seen = 0; row < plain_.rows && seen < kRows; ++row) {
    const double ratio = oldest.levels(id)[row] / plain_.levels(id)[row];
    seen += is_missing(ratio) ? 0 : 1;
    above += ratio > 1 + kChange ? 1 : 0;
    below += ratio < 1 - kChange ? 1 : 0;
  }
  return above == kRows || below == kRows;
}

std::vector<std::string> Timing::warnings(const Setup& setup,
                                          const std::set<SeriesId>& used) const {
  Names held, unrevised, completed, partial, rebased, far_ahead, short_of_lead;
  PanelData scratch = plain_;
  const Row origin = setup.questions[0].schedule.last;
  for (SeriesId id = 0; id < count(roles_); ++id) {
    const std::optional<SeriesId> twin = setup.panel.series[id].twin;
    if (roles_[id] != Role::target && !used.contains(id) && !(twin && used.contains(*twin)))
      continue;
    const OwnSeries& series = latest_[id];
    const std::string name = fmt::format("\"{}\"", plain_.name(id));
    const auto dated = [&](Row row) {
      return fmt::format("{} ({})", name, plain_.calendar.label(row));
    };
    // Publication lags differ by a few months, and more is a file that was cut at another date.
    const int lead = rules_[id].is_last && !releases_ ? lead_of(id, series, origin).rows : 0;
    if (lead > std::max(plain_.calendar.periods_per_year() / 4, 2)) {
      far_ahead.push_back(fmt::format("{} ({})", name, plural(lead, "period")));
    }
    const std::optional<RowSpan> observed = series.observed();
    if (has_one_origin_ && roles_[id] == Role::part && rules_[id].periods > 0 && observed &&
        observed->last < series.edge(origin, lead_of(id, series, origin))) {
      short_of_lead.push_back(name);
    }
    if (series.is_coarser()) held.push_back(name);
    if (releases_ && releases_->is_unrevised(id)) unrevised.push_back(name);
    if (!series.is_finer() || releases_) continue;
    // In a backtest, the period that a lead reaches into is completed at every origin, as asked.
    const bool is_backtest = command_ == Command::backtest;
    const std::optional<Row> row = write(id, series, origin, !is_backtest, scratch);
    if (row && (!is_backtest || *row <= origin)) completed.push_back(dated(*row));
    if (!is_backtest && roles_[id] == Role::target && has_newer(id, origin)) {
      partial.push_back(dated(origin + 1));
    }
  }
  for (const Question& question : setup.questions) {
    const SeriesId id = question.target.series;
    if (releases_ && id < count(roles_) && depends_on_base(question) && is_rebased(id)) {
      rebased.push_back(fmt::format("\"{}\"", question.name()));
    }
  }
  Names warnings;
  warn_of(held,
          "these predictors are of a lower frequency, so each value holds from the end of its "
          "period to the end of the next: {}.",
          warnings);
  warn_of(far_ahead,
          "under --lead last, every origin sees these series far ahead: {}.\n"
          "If the target's file is just older, give their leads as --lead LIST=N.",
          warnings);
  warn_of(short_of_lead,
          "these components end short of their lead, so intervals, which count on it, are too "
          "narrow: {}.\n"
          "--lead last gives each the lead that it has.",
          warnings);
  warn_of(unrevised, "no vintage has these series, so they count as never revised: {}.", warnings);
  warn_of(completed, "incomplete periods are completed by forecast: {}.", warnings);
  warn_of(partial,
          "a target's incomplete period is forecast without the values that it has so far: {}.\n"
          "A run at the target's own frequency uses them.",
          warnings);
  warn_of(rebased,
          "{} has another base in the oldest vintage than in the data, which counts as error in "
          "this measure.\n--measure pop or yoy does not depend on the base.",
          warnings);
  return warnings;
}

}  // namespace aggcast
