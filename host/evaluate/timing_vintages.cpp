// Which vintage an origin sees.
#include <algorithm>

#include "host/core/errors.hpp"
#include "host/evaluate/timing.hpp"

namespace aggcast {

// Whether each series that `--lead` puts ahead of the origin has come that far.
bool Timing::has_leads(int release, Row origin) const {
  for (SeriesId id = 0; id < count(rules_); ++id) {
    if (rules_[id].periods <= 0) continue;
    const auto series = releases_.value().series(release, id, plain_.calendar, {});
    if (!series || !series->observed()) continue;
    const Lead lead = series->lead_of(rules_[id].periods);
    if (series->observed()->last < series->edge(origin, lead)) return false;
  }
  return true;
}

// A release in which the target goes on past an origin came too late for it.
std::map<Row, int> Timing::releases_of(const Target& target) const {
  const Releases& releases = releases_.value();
  std::vector<SeriesId> published = {target.series};
  if (target.series >= count(roles_)) {
    published.clear();
    for (const SignedSeries part : target.aggregation.value().parts()) {
      if (part.series < count(roles_)) published.push_back(part.series);
    }
  }
  std::map<Row, int> chosen;
  for (int release = 0; release < releases.size(); ++release) {
    Row end = std::numeric_limits<Row>::max();
    for (const SeriesId id : published) {
      if (releases.is_unrevised(id)) continue;
      const auto series = releases.series(release, id, plain_.calendar, {});
      end = std::min(end, series && series->observed() ? series->lead_on(0).rows : -1);
    }
    if (end < 0 || end >= plain_.rows) continue;
    const auto [entry, is_first] = chosen.emplace(end, release);
    if (!is_first && !has_leads(entry->second, end) && has_leads(release, end)) {
      entry->second = release;
    }
  }
  return chosen;
}

void Timing::choose_releases(const Setup& plain) {
  for (const Question& question : plain.questions) {
    const std::map<Row, int> chosen = releases_of(question.target);
    if (chosen.empty()) {
      refuse("--vintages: in no file of {} does \"{}\" end within the data, from {} to {}.\n{}",
             plain_.read_with.vintages, question.name(), plain_.calendar.label(0),
             plain_.calendar.label(plain_.rows - 1), "Check that it has that name in them.");
    }
    if (release_by_origin_.empty()) release_by_origin_ = chosen;
    if (chosen == release_by_origin_) continue;
    refuse("--vintages: \"{}\" and \"{}\" reach an origin in different vintages.\nRun them apart.",
           plain.questions[0].name(), question.name());
  }
}

void Timing::choose_origins(const Setup& plain) {
  const Calendar& calendar = plain_.calendar;
  const Row first = release_by_origin_.begin()->first, latest = release_by_origin_.rbegin()->first;
  const Row last = std::min(latest, end_ - plain.questions[0].schedule.steps.front());
  if (options_.last_origin.empty() && last < first) {
    refuse(
        "--vintages: \"{}\" ends in {} in the oldest vintage and in {} in the data, which leaves "
        "nothing to score.\nGive the latest file as the data.",
        plain.questions[0].name(), calendar.label(first), calendar.label(end_));
  }
  const auto row_of = [&](std::string_view option, const std::string& text, Row otherwise) {
    return text.empty() ? otherwise : calendar.row_of(require_date(option, text).first_day);
  };
  if (row_of("--first-origin", options_.first_origin, first) > latest ||
      (!options_.last_origin.empty() &&
       calendar.row_of(require_date("--last-origin", options_.last_origin).last_month()) < first)) {
    refuse("--vintages: only the origins from {} to {} have a vintage.\nChoose among those.",
           calendar.label(first), calendar.label(latest));
  }
  if (options_.first_origin.empty()) options_.first_origin = calendar.label(first);
  if (options_.last_origin.empty()) options_.last_origin = calendar.label(last);
}

}  // namespace aggcast
