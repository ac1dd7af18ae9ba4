#include "host/evaluate/structure.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/data/rebuild.hpp"
#include "host/data/twins.hpp"
#include "host/data/weight_columns.hpp"
#include "host/evaluate/series_rule.hpp"

namespace aggcast {
namespace {

// What `rest` is in a definition. Nothing if a published total could not be told from its parts.
std::optional<std::vector<SeriesId>> rest_of(const PanelData& panel, const std::string& targets) {
  std::optional<SeriesId> total;
  if (targets.empty()) total = 0;
  for (const std::string& name : split(targets, ',')) {
    if (!total) total = find_name(name, names_of(panel.series));
  }
  if (!total && !panel.weights) return std::nullopt;
  std::vector<SeriesId> rest;
  for (SeriesId id = 0; id < count(panel.series); ++id) {
    const bool is_part = panel.weights ? weight_column(panel, id).has_value()
                                       : panel.series[id].source == panel.series[*total].source;
    if (is_part && id != total) rest.push_back(id);
  }
  return rest;
}

// Where a break within `row` shows in a series that was brought to the run's frequency.
RowSpan rows_moved(const Calendar& calendar, const SeriesInfo& series, Row row, Date day) {
  const Row shown = row + series.held_rows - 1 - calendar.season(row) % series.held_rows;
  const bool is_spread = series.is_averaged && day != calendar.first_day(row);
  return {shown - series.shift, shown - series.shift + (is_spread ? 1 : 0)};
}

void read_breaks(PanelData& panel, const std::vector<std::string>& rules,
                 std::vector<std::string>& warnings) {
  const SeriesLookup lookup(panel);
  for (const std::string& text : rules) {
    const SeriesRule rule(text);
    const Date day = require_date("--break", rule.word).first_day;
    const Row row = panel.calendar.row_of(day);
    if (row <= 0 || row >= panel.rows) {
      warnings.push_back(
          fmt::format("--break {} has no effect, since the data, from {} to {}, do not lie on both "
                      "sides of it.",
                      rule.word, panel.calendar.label(0), panel.calendar.label(panel.rows - 1)));
    }
    for (const SeriesId id : lookup.resolve("--break", rule.list)) {
      std::vector<Row>& breaks = panel.series[id].breaks;
      const auto [first, last] = rows_moved(panel.calendar, panel.series[id], row, day);
      for (Row moved = first; moved <= last; ++moved) {
        if (std::ranges::binary_search(breaks, moved)) continue;
        breaks.insert(std::ranges::lower_bound(breaks, moved), moved);
      }
    }
  }
}

}  // namespace

Structure::Structure(const PanelData& data, const Options& options)
    : data_(data),
      count_read_(count(data.series)),
      rule_(Aggregation::rule_of(data, options.aggregation)) {
  if (!options.define.empty() || data.hierarchy || !options.units.empty() ||
      !options.breaks.empty() || rule_ == Aggregation::Rule::growth) {
    PanelData& extended = extended_.emplace(data);
    read_units(options.units);
    define(options);
    hierarchy_ = Hierarchy(extended);
    for (const std::string& name : hierarchy_.new_names()) {
      build(data.hierarchy.value().source.path, name, hierarchy_.leaves(count(extended.series)));
    }
    for (const SeriesId parent : hierarchy_.parents()) {
      add_weight_column(extended, parent, hierarchy_.leaves(parent));
    }
    read_breaks(extended, options.breaks, warnings_);
  }
  check_weight_names(panel());
  if (needs_twins(data)) add_twins(extended_ ? *extended_ : extended_.emplace(data));
  if (approximate_.empty()) return;
  warnings_.push_back(fmt::format(
      "these series are carried across a gap in their parts by the weights that follow it: {}.",
      enumerate(approximate_, 5)));
}

const std::vector<SignedSeries>* Structure::definition(SeriesId series) const {
  const auto found = definitions_.find(series);
  return found == definitions_.end() ? nullptr : &found->second;
}

void Structure::read_units(const std::vector<std::string>& rules) {
  std::vector<SeriesInfo>& series = extended_.value().series;
  if (rule_ == Aggregation::Rule::growth) {
    // Indicators in other files are no part of the rule.
    std::vector<bool> holds_parts(data_.sources.size(), !data_.weights);
    for (SeriesId id = 0; id < count_read_; ++id) {
      if (weight_column(data_, id)) holds_parts[data_.series[id].source] = true;
    }
    holds_parts[0] = true;
    for (SeriesId id = 0; id < count_read_; ++id) {
      if (holds_parts[data_.series[id].source]) series[id].units = Units::pop;
    }
  }
  const SeriesLookup lookup(data_);
  for (const std::string& text : rules) {
    const SeriesRule rule(text);
    const auto units =
        static_cast<Units>(require_name("--units", "unit", rule.word, units_names()));
    for (const SeriesId id : lookup.resolve("--units", rule.list)) {
      series[id].units = units;
    }
  }
}

// Globs match published series alone, or one definition would take in another.
void Structure::define(const Options& options) {
  const SeriesLookup lookup(data_);
  SeriesLookup::Words words;
  if (auto rest = rest_of(data_, options.target)) words["rest"] = std::move(*rest);
  for (const std::string& text : options.define) {
    const std::size_t sign = text.find('=');
    const std::string name(trim(std::string_view(text).substr(0, sign)));
    if (sign == std::string::npos || name.empty()) {
      refuse("--define: \"{}\" is not NAME=LIST, as in 'core=rest,!energy,!food'.", text);
    }
    const std::string place = "--define " + name, list = text.substr(sign + 1);
    if (find_name(name, names_of(panel().series)) || to_lower(name) == "rest") {
      refuse("{}: that name is taken.\nChoose another.", place);
    }
    const std::vector<std::string> items = split(to_lower(list), ',');
    const auto excludes = [](const std::string& item) { return item.starts_with('!'); };
    if (!words.contains("rest") &&
        (std::ranges::count(items, "rest") > 0 || std::ranges::all_of(items, excludes))) {
      refuse(
          "{}: no target is in the data, so \"rest\" might take in a published total.\n"
          "Write * for every series, and !NAME to leave a total out.",
          place);
    }
    const SeriesId series = count(panel().series);
    definitions_[series] = lookup.resolve_signed(place, list, words);
    build(place, name, definitions_[series]);
    add_weight_column(extended_.value(), series, definitions_[series]);
    words[to_lower(name)] = {series};
  }
}

void Structure::build(const std::string& place, const std::string& name,
                      const std::vector<SignedSeries>& parts) {
  if (rule_ == Aggregation::Rule::estimate) {
    refuse("{}: \"{}\" is not in the data, so --aggregation estimate has nothing to fit.", place,
           name);
  }
  PanelData& panel = extended_.value();
  const SeriesId series = count(panel.series);
  SeriesInfo info = panel.series[parts[0].series];
  info.name = name;
  for (const SignedSeries part : parts) {
    const SeriesInfo& own = panel.series[part.series];
    if (own.code != info.code) info.code.reset();
    // It is known as far as all of its parts are.
    if (own.lead || info.lead) info.lead = std::min(own.lead.value_or(0), info.lead.value_or(0));
    info.completed = std::max(info.completed, own.completed);
    info.is_averaged |= own.is_averaged;
  }
  panel.series.push_back(std::move(info));
  panel.values.resize(panel.values.size() + panel.rows, kMissing);

  const Aggregation aggregation(panel, rule_, series, parts);
  const Built built = build_total(aggregation);
  if (std::ranges::all_of(built.levels, is_missing)) {
    const std::string problem = past_step(aggregation, panel.rows - 1, 1).problem;
    warnings_.push_back(fmt::format("{}: \"{}\" has no value in any period: {}.", place, name,
                                    problem.empty() ? "some part is always missing" : problem));
  }
  std::ranges::copy(built.levels, panel.values.end() - panel.rows);
  if (!built.approximate_from) return;
  approximate_.push_back(
      fmt::format("\"{}\" ({})", name, panel.calendar.label(*built.approximate_from)));
}

}  // namespace aggcast
