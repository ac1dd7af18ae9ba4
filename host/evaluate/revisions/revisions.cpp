#include "host/evaluate/revisions/revisions.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "host/core/errors.hpp"
#include "host/core/text.hpp"

namespace aggcast {
namespace {

// What each set-up says of one line at one date, from the old to the new.
struct Stations {
  [[nodiscard]] std::vector<const Answer*> all() const {
    std::vector<const Answer*> each = {old, old_base, new_base, now};
    each.insert(each.end(), links.begin(), links.end());
    return each;
  }

  template <class Value>
  [[nodiscard]] ByCause changes(Value of) const {
    ByCause by_cause{};
    for (int link = 0; link < kLinks; ++link)
      by_cause[link] = of(links[link + 1]) - of(links[link]);
    by_cause[kLinks] = (of(new_base) - of(links.back())) + (of(links.front()) - of(old_base));
    by_cause[kLinks + 1] = (of(now) - of(new_base)) - (of(old) - of(old_base));
    return by_cause;
  }

  const Answer *old, *old_base, *new_base, *now;
  std::array<const Answer*, kLinks + 1> links{};  // from the rerun on
};

class Reviser {
 public:
  Reviser(const Answers& before, const Answers& now) : before_(before), now_(now) {
    components_ = now.components();
    const std::set<std::string> known(components_.begin(), components_.end());
    for (const std::string& name : before.components()) {
      if (!known.contains(name)) components_.push_back(name);
    }
  }

  // A scenario that is new is compared with the old base.
  std::vector<Revision> revise(const Line& line, const Chain& chain) {
    const Line old_line = before_.has(line) ? line : line.base();
    const std::string origin = now_.origins().at(line.target).iso();
    std::vector<Revision> revisions;
    for (const std::string& date : before_.dates(old_line)) {
      Stations stations{before_.find(old_line, date), before_.find(line.base(), date),
                        now_.find(line.base(), date), now_.find(line, date)};
      if (stations.old_base == nullptr || stations.new_base == nullptr || stations.now == nullptr) {
        passed_over.insert(date);
        continue;
      }
      follow(chain, line, date, stations);
      revisions.push_back({date, date <= origin, stations.old->total, stations.now->total,
                           parts_of(line, stations)});
    }
    return revisions;
  }

  std::set<std::string> unreproduced, incomplete;  // models
  std::set<std::string> passed_over;               // dates

 private:
  // Where a link has no answer, its cause changes nothing and the next takes it up.
  void follow(const Chain& chain, const Line& line, const std::string& date, Stations& stations) {
    constexpr double kRoundOff = 1e-8;
    const Answer* latest = stations.old_base;
    for (int link = 0; link <= kLinks; ++link) {
      if (const auto& answers = link == 0 ? chain.rerun : chain.links[link - 1]) {
        if (const Answer* answer = answers->find(line.base(), date)) {
          latest = answer;
        } else {
          incomplete.insert(line.model);
        }
      }
      stations.links[link] = latest;
    }
    const double saved = stations.old_base->total;
    if (std::abs(stations.links[0]->total - saved) > kRoundOff * std::max(std::abs(saved), 1.0)) {
      unreproduced.insert(line.model);
    }
  }

  [[nodiscard]] std::vector<std::pair<std::string, ByCause>> parts_of(
      const Line& line, const Stations& stations) const {
    const std::vector<const Answer*> all = stations.all();
    if (!std::ranges::all_of(all, &Answer::is_split)) {
      return {{line.target, stations.changes([](const Answer* answer) { return answer->total; })}};
    }
    std::vector<std::pair<std::string, ByCause>> parts;
    const auto add = [&](const std::string& series) {
      parts.emplace_back(
          series, stations.changes([&](const Answer* answer) { return answer->part(series); }));
    };
    for (const std::string& series : components_) {
      const auto has_it = [&](const Answer* answer) { return answer->parts.contains(series); };
      if (std::ranges::any_of(all, has_it)) add(series);
    }
    add(kResidual);
    return parts;
  }

  const Answers &before_, &now_;
  std::vector<std::string> components_;
};

void warn(const char* message, const std::set<std::string>& names, Revisions& out) {
  if (names.empty()) return;
  out.warnings.push_back(
      fmt::format("--since: {}: {}.", message, enumerate(std::vector(names.begin(), names.end()))));
}

// What one run has and the other lacks altogether.
void add_unmatched(const Answers& one, const Answers& other, bool with_scenarios,
                   std::set<std::string>& names) {
  const auto add = [&](const char* kind, std::string Line::* field) {
    std::set<std::string> known;
    for (const Line& line : other.lines()) known.insert(line.*field);
    for (const Line& line : one.lines()) {
      if (!known.contains(line.*field)) names.insert(fmt::format("{} \"{}\"", kind, line.*field));
    }
  };
  add("target", &Line::target);
  add("measure", &Line::measure);
  add("model", &Line::model);
  if (with_scenarios) add("scenario", &Line::scenario);
}

}  // namespace

Table Revisions::table() const {
  using enum Table::Kind;
  TableBuilder rows({{"model", text},
                     {"date", date},
                     {"series", text},
                     {"cause", text},
                     {"change", number},
                     {"target", text},
                     {"measure", text},
                     {"scenario", text}});
  for (const auto& [line, revisions] : lines) {
    for (const Revision& revision : revisions) {
      for (const auto& [series, changes] : revision.parts) {
        for (int cause = 0; cause < count(kCauses); ++cause) {
          rows.add_row(line.model, revision.date, series, kCauses[cause], changes[cause],
                       line.target, line.measure, line.scenario);
        }
      }
    }
  }
  return std::move(rows).finish();
}

Revisions revise(const Compute& compute, const EarlierRun& earlier, const Setup& setup,
                 const PanelData& given, std::span<const NamedTable> tables, Task& task) {
  const Answers before(earlier.forecasts, earlier.contributions);
  Answers now = answers_in(tables);
  now.add_outcomes(setup, before);
  Revisions out;
  const std::map<std::string, Chain> chains =
      run_chains({compute, earlier, before, now, setup.panel, given.weights}, task, out.warnings);

  Reviser reviser(before, now);
  std::set<std::string> unmatched, moved, without_dates;
  for (const Line& line : now.lines()) {
    if (!before.has(line.base())) continue;
    if (line.measure == name_of(Measure::horizon_mean) &&
        before.origins().at(line.target) != now.origins().at(line.target)) {
      moved.insert(line.target);
    } else if (auto revisions = reviser.revise(line, chains.at(line.target)); revisions.empty()) {
      without_dates.insert(line.model);
    } else {
      out.lines.emplace_back(line, std::move(revisions));
    }
  }
  add_unmatched(before, now, true, unmatched);
  add_unmatched(now, before, false, unmatched);
  warn("these are in only one of the two runs, and have no revisions", unmatched, out);
  warn("horizon-mean covers other periods from the new origin, and has no revisions for", moved,
       out);
  warn("none of the earlier forecasts' dates has an outcome or a new forecast, for", without_dates,
       out);
  if (!out.lines.empty()) {
    warn(
        "some earlier forecasts have neither an outcome nor a new forecast, and so no revision, "
        "for",
        reviser.passed_over, out);
  }
  warn(
      "the earlier forecasts do not come out the same today, and the difference counts as "
      "settings, for",
      reviser.unreproduced, out);
  warn("some causes have no forecast of their own, and are counted with a later one, for",
       reviser.incomplete, out);
  return out;
}

}  // namespace aggcast
