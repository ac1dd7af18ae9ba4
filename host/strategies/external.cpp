// Forecasts made elsewhere, read from a file shaped like forecasts.csv.
#include <algorithm>
#include <cmath>
#include <mutex>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/places.hpp"
#include "host/core/text.hpp"
#include "host/io/read/forecast_file.hpp"
#include "host/plan/stage.hpp"
#include "host/strategies/assigned_models.hpp"

namespace aggcast {
namespace {

Row row_of(const Calendar& calendar, const DatedValue& cell) {
  return calendar.row_of({cell.month / 12, cell.month % 12 + 1});
}

std::vector<std::string> distinct(std::span<const ForecastSet> sets,
                                  std::string ForecastSet::* field) {
  std::vector<std::string> values;
  for (const ForecastSet& set : sets) {
    if (std::ranges::count(values, set.*field) == 0) values.push_back(set.*field);
  }
  return values;
}

class External final : public Strategy {
 public:
  External(const Spec& spec, const KeyValues& keys)
      : place_(keys.place()),
        file_{keys.text("file")},
        model_(keys.text("model")),
        measure_(keys.text("measure")) {
    if (file_.path.empty() || std::ranges::count(spec.arguments, "", &Spec::Argument::key) > 0) {
      refuse("{}: external takes a file of forecasts, as in external(file='survey.csv').", place_);
    }
  }

  Planned plan(Planner& planner, const Subject& subject) const override {
    require_forecast(place_, "external", subject);
    read_once(subject.target.panel.read_with);
    planner.add_input(file_);
    const Target& target = subject.target;
    const PanelData& panel = target.panel;
    const ForecastSet& set = choose_set(panel.name(subject.series), target.measure);
    if (set.months * panel.calendar.periods_per_year() != 12) {
      refuse("{}: its periods last {}, but the data are {}.", file_.path,
             plural(set.months, "month"), panel.calendar.frequency_name());
    }
    const std::string& named = set.measure.empty() ? measure_ : set.measure;
    const Measure measure =
        named.empty()
            ? target.measure
            : static_cast<Measure>(require_name(file_.path, "measure", named, measure_names()));
    const Variable variable{subject.series, target.transforms[subject.series]};
    const int shift = panel.series[subject.series].shift;
    require_suited_to_lead(subject, shift, measure);
    std::vector<std::string> warnings = warnings_;
    check_actuals(set, panel, variable, measure, named.empty(), warnings);

    const auto step = [this, &calendar = panel.calendar, &track = choose_track(set), measure, shift,
                       warnings](std::span<const Paths* const>, std::span<Paths> out,
                                 Stage& stage) {
      for (const std::string& warning : warnings) stage.note("{}", warning);
      write(track, calendar, measure, shift, out[0]);
    };
    return {planner.derive_jointly({&variable, 1}, subject.schedule.with_every_step(), {}, step)};
  }

 private:
  // Not on construction, since only the panel knows how files are read, and the tables for them.
  void read_once(const ReadOptions& read) const {
    const std::scoped_lock lock(reading_);
    if (file_.hash.empty()) {
      Source file = file_;
      warnings_.clear();
      sets_ = read_forecasts(file, warnings_, Conventions::parse(read.dates, read.decimal),
                             {.decimal = read.decimal, .tables = &read.tables});
      file_ = std::move(file);
    }
  }

  void require_suited_to_lead(const Subject& subject, int shift, Measure measure) const {
    const std::string& name = subject.target.panel.name(subject.series);
    if (subject.starts_past_origin) {
      refuse(
          "{}: \"{}\" is known past each origin, so the forecasts in {} are out of date.\nGive it "
          "no --lead, or give its path with --assume.",
          place_, name, file_.path);
    }
    if (shift != 0 && (measure == Measure::annual || measure == Measure::horizon_mean)) {
      refuse(
          "{}: \"{}\" has a --lead, so {} cannot give its forecasts in {}.\nGive its levels or "
          "rates.",
          place_, name, file_.path, name_of(measure));
    }
  }

  void require_one_series(const std::string& series) const {
    const std::scoped_lock lock(reading_);
    if (unnamed_series_.empty()) unnamed_series_ = series;
    if (unnamed_series_ == series) return;
    refuse(
        "{}: it does not say what it forecasts, and would serve both \"{}\" and \"{}\".\n"
        "Give it a column \"target\".",
        file_.path, unnamed_series_, series);
  }

  // In the measure that the key names. Without one, in the run's, or else in levels, or any.
  [[nodiscard]] const ForecastSet& choose_set(const std::string& series, Measure usual) const {
    const std::vector<std::string> targets = distinct(sets_, &ForecastSet::target);
    auto index = find_name(series, targets);
    if (!index) {
      index = find_name("", targets);
      if (index) require_one_series(series);
    }
    if (!index) {
      refuse("{}: it has no forecasts of \"{}\"{}.", file_.path, series,
             targets.empty() ? "" : ", but of " + enumerate(targets));
    }
    const auto in_measure = [&](std::optional<std::string> measure) {
      return std::ranges::find_if(sets_, [&](const ForecastSet& set) {
        return set.target == targets[*index] &&
               (!measure || equal_ignoring_case(set.measure, *measure));
      });
    };
    std::vector<std::optional<std::string>> order = {measure_, ""};
    if (measure_.empty()) order = {name_of(usual), "", name_of(Measure::level), std::nullopt};
    for (const auto& measure : order) {
      if (const auto found = in_measure(measure); found != sets_.end()) return *found;
    }
    refuse("{}: it has no forecasts of \"{}\" in the measure {}, but in {}.", file_.path, series,
           measure_, enumerate(distinct(sets_, &ForecastSet::measure)));
  }

  [[nodiscard]] const Track& choose_track(const ForecastSet& set) const {
    const std::vector<std::string> names = names_of(set.models);
    if (!model_.empty())
      return set.models[require_name(file_.path, "model", model_, names)].forecasts;
    if (names.size() == 1) return set.models[0].forecasts;
    refuse(
        "{}: {} has the forecasts of {}.\nChoose one, as in model='{}', or several, as in "
        "model=[a, b].",
        place_, file_.path, enumerate(names), names[0]);
  }

  // The file's own outcomes show whether it is about the same thing, in the same units.
  void check_actuals(const ForecastSet& set, const PanelData& panel, Variable variable,
                     Measure measure, bool is_assumed, std::vector<std::string>& warnings) const {
    const double rounding = rounding_of(set.actuals);
    int compared = 0, different = 0;
    std::string first;
    for (const DatedValue& cell : set.actuals) {
      const Row origin = row_of(panel.calendar, cell) - cell.horizon;
      const int step = cell.horizon - panel.series[variable.series].shift;
      if (step < 1 || origin < 0 || origin >= panel.rows) continue;
      const double published = LevelPath(panel, variable.series, origin, step)
                                   .measure(measure, variable.transform, step);
      if (is_missing(published)) continue;
      ++compared;
      if (std::abs(published - cell.value) <= rounding || different++ > 0) continue;
      first = fmt::format("{}: the actual value for {} is {}, but the data give {:.6g}",
                          place_of_line(file_.path, cell.line), describe(cell, set.months),
                          cell.value, published);
    }
    if (different > 0) {
      warnings.push_back(fmt::format(
          "{} in the measure {}. {} of {} differ, and the data's are scored.\nIf the file is in "
          "another measure, name it, as in measure=yoy.",
          first, name_of(measure), different, compared));
    } else if (compared == 0 && is_assumed) {
      warnings.push_back(fmt::format(
          "{} names no measure, so its forecasts are taken to be in {}.\nSay which, as in "
          "measure=yoy.",
          file_.path, name_of(measure)));
    }
  }

  // The file has true dates, and a predictor with a lead is `shift` rows early.
  void write(const Track& track, const Calendar& calendar, Measure measure, int shift,
             Paths& out) const {
    const Schedule& schedule = out.schedule();
    out.hold(measure);
    for (const DatedValue& cell : track) {
      const Row origin = row_of(calendar, cell) - cell.horizon;
      if (origin < schedule.first || origin > schedule.last) continue;
      const int step = cell.horizon - shift;
      if (step >= 1 && step <= schedule.steps.back()) out.set(origin, step, cell.value);
    }
    for (Row origin = schedule.first; origin <= schedule.last; ++origin) {
      for (const int step : schedule.steps) {
        if (!is_missing(out.value(origin, step))) continue;
        out.fail(origin, step,
                 {fmt::format("{} lacks a forecast", file_.path),
                  fmt::format("none in {} at horizon {}", name_of(measure), step + shift)});
      }
    }
  }

  std::string place_;
  mutable Source file_;
  std::string model_, measure_;
  mutable std::mutex reading_;
  mutable std::vector<ForecastSet> sets_;
  mutable std::string unnamed_series_;  // what a file without targets is taken to forecast
  mutable std::vector<std::string> warnings_;
};

}  // namespace

StrategyEntry external_entry() {
  const auto measures = measure_names();
  return {
      .name = "external",
      .usage = "external(file=FILE)",
      .summary = "forecasts made elsewhere, such as a survey's",
      .keys = {{"file", "", "a file shaped like forecasts.csv", Key::Type::text},
               {"model", "", "whose forecasts, if the file has several models'", Key::Type::text},
               {"measure",
                "",
                "what the file holds; by default its own column says, or --measure",
                Key::Type::words,
                {measures.begin(), measures.end()}}},
      .make = [](const Spec& spec, const KeyValues& keys, const CommonKeys& /*common*/)
          -> std::unique_ptr<Strategy> { return std::make_unique<External>(spec, keys); }};
}

}  // namespace aggcast
