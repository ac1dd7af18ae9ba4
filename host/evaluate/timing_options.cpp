#include "host/evaluate/timing_options.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/text.hpp"
#include "host/evaluate/series_rule.hpp"

namespace aggcast {
namespace {

// The first series stands in for a target that is yet to be built.
std::vector<SeriesId> targets_in(const PanelData& whole, const Options& options) {
  if (options.target.empty()) return {0};
  try {
    return SeriesLookup(whole).resolve("--target", options.target);
  } catch (const InputError&) {
    if (options.define.empty() && !whole.hierarchy) throw;
    return {0};
  }
}

// `components` and `rest` are those of any target.
SeriesLookup::Words words_of_all(std::span<const Question> questions) {
  std::map<std::string, std::set<SeriesId>> all;
  for (const Question& question : questions) {
    for (const auto& [word, series] : question.target.words)
      all[word].insert(series.begin(), series.end());
  }
  SeriesLookup::Words words;
  for (const auto& [word, series] : all) words[word].assign(series.begin(), series.end());
  return words;
}

}  // namespace

DateSpan kept_days(const Options& options) {
  DateSpan kept;
  if (!options.from.empty()) kept.first = require_date("--from", options.from).first_day;
  if (options.to.empty()) return kept;
  const TypedDate to = require_date("--to", options.to);
  const Date next_month = Calendar(12, to.last_month()).first_day(1);
  kept.last = to.months == 0 ? to.first_day : Date::of_day_number(next_month.day_number() - 1);
  return kept;
}

int run_frequency(const PanelData& whole, const Options& options) {
  if (std::string word = options.frequency; !word.empty()) {
    constexpr std::array kPeriods = {12, 4, 1};
    return kPeriods[choose("--frequency", word, {"monthly", "quarterly", "annual"})];
  }
  const std::vector<SeriesId> targets = targets_in(whole, options);
  const Calendar& first = file_of(whole, targets[0]).first->calendar;
  for (const SeriesId id : targets) {
    const Calendar& own = file_of(whole, id).first->calendar;
    if (own.is_of_days()) {
      refuse(
          "{}: the target \"{}\" is {}, and forecasts are monthly, quarterly or annual.\n"
          "Choose one, as in --frequency monthly, or name another --target.",
          whole.place(id, -1), whole.name(id), own.frequency_name());
    }
    if (own.periods_per_year() == first.periods_per_year()) continue;
    refuse("the target \"{}\" is {}, but \"{}\" is {}.\nChoose a --frequency, or run them apart.",
           whole.name(targets[0]), first.frequency_name(), whole.name(id), own.frequency_name());
  }
  return first.periods_per_year();
}

std::vector<Summary> read_conversions(const PanelData& whole, const Options& options) {
  const std::vector<std::string> choices = {"mean", "sum", "last"};
  std::vector<Summary> how(whole.series.size(), Summary::mean);
  const SeriesLookup lookup(whole);
  for (const std::string& text : options.convert) {
    const SeriesRule rule(text);
    const auto summary =
        static_cast<Summary>(require_name("--convert", "choice", rule.word, choices));
    for (const SeriesId id : lookup.resolve("--convert", rule.list)) how[id] = summary;
  }
  return how;
}

std::vector<Role> roles_in(const Setup& plain, const PanelData& whole) {
  std::vector<Role> roles(plain.panel.series.size(), Role::predictor);
  const auto add = [&](std::span<const SignedSeries> parts) {
    for (const SignedSeries part : parts) roles[part.series] = Role::part;
  };
  const Hierarchy& hierarchy = plain.structure.hierarchy();
  for (const SeriesId parent : hierarchy.parents()) {
    roles[parent] = Role::part;
    add(hierarchy.leaves(parent));
  }
  for (SeriesId id = count(whole.series); id < count(roles); ++id) {
    if (const auto* parts = plain.structure.definition(id)) add(*parts);
  }
  for (const Question& question : plain.questions) {
    if (question.target.aggregation) add(question.target.aggregation->parts());
  }
  for (const Question& question : plain.questions) roles[question.target.series] = Role::target;
  roles.resize(whole.series.size());
  return roles;
}

std::vector<LeadRule> read_leads(const Setup& plain, std::span<const Role> roles) {
  constexpr int kLongestLead = 1000;
  std::vector<LeadRule> leads(roles.size());
  if (plain.command == Command::aggregate) return leads;
  if (plain.options.lead.empty()) return leads;
  const SeriesLookup::Words words = words_of_all(plain.questions);
  for (const std::string& text : plain.options.lead) {
    const SeriesRule rule(text);
    const bool is_last = equal_ignoring_case(rule.word, "last");
    const auto periods = to_integer(rule.word.substr(rule.word.starts_with('+') ? 1 : 0));
    if (!is_last &&
        (!rule.is_listed || !periods || *periods < -kLongestLead || *periods > kLongestLead)) {
      refuse(
          "--lead: \"{}\" is neither LIST=N, with a whole N from -{} to {}, nor last.\n"
          "For example: --lead 'oil,gas=1' --lead output=-2",
          text, kLongestLead, kLongestLead);
    }
    std::vector<SeriesId> listed = plain.lookup.resolve("--lead", rule.list, words);
    const auto has_none = [&](SeriesId id) {
      return id >= count(roles) || roles[id] == Role::target;
    };
    const bool is_futile = std::ranges::all_of(listed, has_none);
    const std::vector<std::string> items = split(rule.list, ',');
    for (const SeriesId id : listed) {
      if (is_last || periods == 0 || !has_none(id)) continue;
      if (!is_futile && !find_name(plain.panel.name(id), items)) continue;
      refuse("--lead {}: \"{}\" is {}.\nGive the lead to {}.", text, plain.panel.name(id),
             id < count(roles) ? "a target, whose last known period is the origin"
                               : "built of other series",
             id < count(roles) ? "predictors or components" : "those, and it follows them");
    }
    std::erase_if(listed, has_none);
    for (const SeriesId id : listed) leads[id] = {static_cast<int>(periods.value_or(0)), is_last};
  }
  return leads;
}

}  // namespace aggcast
