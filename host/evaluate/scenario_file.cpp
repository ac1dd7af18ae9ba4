#include "host/evaluate/scenario_file.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <filesystem>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/reserved_names.hpp"
#include "host/core/text.hpp"
#include "host/data/frequency.hpp"
#include "host/data/quoted_name.hpp"
#include "host/data/table_source.hpp"
#include "host/evaluate/revisions/since_option.hpp"
#include "host/io/read/dated_file.hpp"

namespace aggcast {
namespace {

using Kind = Assumption::Kind;

RowSpan rows_forecast(const Setup& setup) {
  RowSpan rows{INT_MAX, 0};
  for (const Question& question : setup.questions) {
    rows.first = std::min(rows.first, question.schedule.last + 1);
    rows.last = std::max(rows.last, question.schedule.last + question.schedule.steps.back());
  }
  return rows;
}

// The file's name, or the sheet's in `book.xlsx[oil]`.
std::string name_of_scenario(const Source& source) {
  if (source.table) return stem_of_table(source.path);
  const std::filesystem::path path = source.path;
  const std::string ending = path.extension();
  const auto bracket = ending.find('[');
  if (bracket == std::string::npos || !ending.ends_with(']')) return path.stem();
  return ending.substr(bracket + 1, ending.size() - bracket - 2);
}

class ScenarioReader {
 public:
  ScenarioReader(const Setup& setup, const std::string& path, std::vector<std::string>& warnings)
      : setup_(setup),
        calendar_(setup.panel.calendar),
        path_(path),
        warnings_(warnings),
        file_(read_dated_file(path, setup.panel.read_with)),
        forecast_(rows_forecast(setup)) {
    append(warnings_, file_.warnings);
    for (int line = 0; line < count(file_.dates); ++line) rows_.push_back(row_of(line));
  }

  Scenario read() && {
    Scenario scenario{name_of_scenario(file_.source), file_.source};
    for (int column = 0; column < count(file_.names); ++column) add_column(column, scenario);
    if (!observed_.empty()) {
      warn("these dates are observed, so the data stand: {}.\nLeave out of an :add what they hold.",
           observed_);
    }
    if (!too_late_.empty()) warn("these dates lie past the last horizon: {}.", too_late_);
    for (const auto& [series, path] : scenario.paths) {
      if (!setup_.panel.series[series].twin_of) check_units(series, path);
    }
    return scenario;
  }

 private:
  [[nodiscard]] Row row_of(int line) const {
    const TypedDate date = file_.dates[line];
    const Row row = calendar_.row_of(date.first_day);
    if (date.months > 12 / calendar_.periods_per_year()) {
      refuse("{}: {} is several periods of the data, which are {}.\nGive each a row, such as {}.",
             file_.place(line), spelling(date), calendar_.frequency_name(), calendar_.label(row));
    }
    if (const auto same = std::ranges::find(rows_, row); same != rows_.end()) {
      refuse("{}: {} has a row already, at {}, and the forecast is {}.\nKeep one row for it.",
             file_.place(line), calendar_.label(row),
             file_.position(static_cast<int>(same - rows_.begin())), calendar_.frequency_name());
    }
    return row;
  }

  // A series may have a colon in its own name.
  [[nodiscard]] std::pair<SeriesId, Kind> meaning_of(const std::string& heading) const {
    static const std::vector<std::string> endings = {"pop", "yoy", "add"};
    const std::string place = fmt::format("{}: column \"{}\"", path_, heading);
    const auto is_series = [&](std::string_view name) {
      return std::ranges::any_of(setup_.panel.series, [&](const SeriesInfo& series) {
        return equal_ignoring_case(series.name, name);
      });
    };
    std::string_view name = heading;
    Kind kind = Kind::value;
    if (const auto colon = name.rfind(':'); colon != std::string::npos && !is_series(name)) {
      const std::string_view before = trim(name.substr(0, colon));
      const std::string_view ending = trim(name.substr(colon + 1));
      if (is_series(before) || find_name(ending, endings)) {
        kind = static_cast<Kind>(require_name(place, "ending", ending, endings) + 1);
        name = before;
      }
    }
    const SeriesId series = setup_.lookup.resolve(place, quoted_name(name))[0];
    if (kind != Kind::value && !has_growth(setup_.panel, series)) {
      refuse("{}: \"{}\" changes sign, so per cent mean nothing.\nGive its values, in a column {}.",
             place, name, name);
    }
    return {series, kind};
  }

  void add_column(int column, Scenario& scenario) {
    const std::string& heading = file_.names[column];
    const auto [series, kind] = meaning_of(heading);
    // A lead shifts a predictor's rows, and makes a component's first dates known.
    const SeriesInfo& info = setup_.panel.series[series];
    const int lead = info.lead.value_or(0);
    bool has_value = false, is_forecast = false, is_observed = false;
    for (int line = 0; line < count(rows_); ++line) {
      const double value = file_.values[line * file_.names.size() + column];
      if (is_missing(value)) continue;
      has_value = true;
      const Row row = rows_[line];
      if (kind != Kind::value && value <= -100) {
        refuse("{}: \"{}\" is {}, but a change must be above -100 per cent.", file_.place(line),
               heading, value);
      }
      if (const auto [first, is_new] = columns_.try_emplace({series, row}, column); !is_new) {
        refuse("{}: \"{}\" and \"{}\" both set {}.\nEmpty one of the two cells.", file_.place(line),
               file_.names[first->second], heading, calendar_.label(row));
      }
      const bool is_known = row - info.shift < forecast_.first + std::max(lead, 0);
      if (is_known || row - info.shift > forecast_.last) {
        (is_known ? observed_ : too_late_).insert(row);
        is_observed |= is_known;
        continue;
      }
      scenario.paths[series][row - info.shift] = {kind, value};
      if (info.twin && forecast_.holds(row - lead))
        scenario.paths[*info.twin][row - lead] = {kind, value};
      is_forecast = true;
    }
    // What an earlier run assumed may have come true since.
    if (is_forecast || (is_observed && names_a_run(setup_.options.since))) return;
    refuse("{}: column \"{}\" has no value from {} to {}, the dates that are forecast.\n{}", path_,
           heading, calendar_.label(forecast_.first + info.shift + std::max(lead, 0)),
           calendar_.label(forecast_.last + info.shift),
           has_value ? "Correct its dates, raise --horizons, or remove it."
                     : "Give it one, or remove it.");
  }

  // A change in per cent, under a heading that lacks its ending, would pass for a level.
  void check_units(SeriesId series, const AssumedPath& path) {
    const auto& [row, first] = *path.begin();
    double lowest = HUGE_VAL, highest = -HUGE_VAL, latest = kMissing;
    for (const double level : setup_.panel.levels(series).first(forecast_.first)) {
      if (is_missing(level)) continue;
      lowest = std::min(lowest, level);
      highest = std::max(highest, level);
      latest = level;
    }
    const double jump = std::abs(first.value - latest);
    if (first.kind != Kind::value || !(jump > std::max(highest - lowest, std::abs(latest) / 2))) {
      return;
    }
    warnings_.push_back(fmt::format(
        "{0}: \"{1}\" is {2:g} in {3}, far from its last value, {4:g}.\nFor per cent, name the "
        "column {1}:pop, {1}:yoy or {1}:add.",
        path_, setup_.panel.name(series), first.value,
        calendar_.label(row + setup_.panel.series[series].shift), latest));
  }

  void warn(fmt::format_string<std::string> message, const std::set<Row>& rows) {
    std::vector<std::string> dates;
    dates.reserve(rows.size());
    for (const Row row : rows) dates.push_back(calendar_.label(row));
    warnings_.push_back(path_ + ": " + fmt::format(message, enumerate(dates, 5)));
  }

  const Setup& setup_;
  const Calendar& calendar_;
  const std::string& path_;
  std::vector<std::string>& warnings_;
  const DatedRows file_;
  const RowSpan forecast_;
  std::vector<Row> rows_;                            // by line of the file
  std::map<std::pair<SeriesId, Row>, int> columns_;  // the one that set each
  std::set<Row> observed_, too_late_;
};

}  // namespace

std::vector<Scenario> read_scenarios(const Setup& setup, std::vector<std::string>& warnings) {
  std::vector<Scenario> scenarios;
  for (const std::string& path : setup.options.assume) {
    Scenario scenario = ScenarioReader(setup, path, warnings).read();
    if (equal_ignoring_case(scenario.name, kBaseScenario)) {
      refuse(
          "--assume {}: a scenario is named after its file, and \"base\" is the forecast without "
          "one.\nRename the file.",
          path);
    }
    if (const auto same = std::ranges::find(scenarios, scenario.name, &Scenario::name);
        same != scenarios.end()) {
      refuse("--assume: both {} and {} would be the scenario \"{}\".\nRename one of them.",
             same->source.path, path, scenario.name);
    }
    scenarios.push_back(std::move(scenario));
  }
  return scenarios;
}

}  // namespace aggcast
