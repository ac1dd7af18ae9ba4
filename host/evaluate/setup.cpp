#include "host/evaluate/setup.hpp"

#include <algorithm>
#include <set>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/text.hpp"
#include "host/data/observations.hpp"
#include "host/evaluate/excluded_rows.hpp"
#include "host/evaluate/preset_auto.hpp"

namespace aggcast {
namespace {

constexpr int kLongestHorizon = 1000;

}  // namespace

int choose(std::string_view option, std::string& typed, const std::vector<std::string>& words) {
  const int index = typed.empty() ? 0 : require_name(option, "choice", trim(typed), words);
  typed = words[index];
  return index;
}

std::vector<int> read_horizons(const std::string& text, int least) {
  std::set<int> horizons;
  for (const std::string& item : split(text, ',')) {
    const std::vector<std::string> ends = split(item, '-');
    const auto first = to_integer(ends.front()), last = to_integer(ends.back());
    if (ends.size() > 2 || !first || !last || *first < least || *first > *last ||
        *last > kLongestHorizon) {
      refuse(
          "--horizons: \"{}\" is not a horizon from {} to {}, or a range of them.\n"
          "Write them as 1,3,6 or 1-12.",
          item, least, kLongestHorizon);
    }
    for (auto horizon = *first; horizon <= *last; ++horizon)
      horizons.insert(static_cast<int>(horizon));
  }
  return {horizons.begin(), horizons.end()};
}

namespace {

std::vector<Measure> read_measures(const std::string& text) {
  std::vector<Measure> measures;
  for (std::string name : split(text, ',')) {
    if (equal_ignoring_case(name, "annualized")) name = "annualised";
    const auto measure =
        static_cast<Measure>(require_name("--measure", "measure", name, measure_names()));
    if (std::ranges::count(measures, measure) == 0) measures.push_back(measure);
  }
  return measures;
}

Row origin_in_data(const PanelData& panel, std::string_view option, const std::string& text,
                   bool is_last) {
  const TypedDate date = require_date(option, text);
  const Row row = panel.calendar.row_of(is_last ? date.last_month() : date.first_day);
  // A year or quarter that the data cover in part means that part.
  const Row other_end = panel.calendar.row_of(is_last ? date.first_day : date.last_month());
  if (std::max(row, other_end) < 0 || std::min(row, other_end) >= panel.rows) {
    refuse("{}: {} is outside the data, which run from {} to {}.", option, text,
           panel.calendar.label(0), panel.calendar.label(panel.rows - 1));
  }
  return std::clamp(row, 0, panel.rows - 1);
}

Schedule schedule_of(const Target& target, Command command, const Options& options,
                     const std::vector<int>& horizons, const Preset* preset) {
  const PanelData& panel = target.panel;
  const auto [start, end] = observed_span(panel.levels(target.series));
  if (command != Command::backtest) return {end, end, horizons};

  const bool has_first = !options.first_origin.empty(), has_last = !options.last_origin.empty();
  Row first = start + (end - start + 1) * 2 / 3 - 1, last = end - horizons.front();
  if (preset != nullptr && preset->origins > 0) {
    last = end - horizons.back();
    first = std::max(last - preset->origins + 1, start + (end - start + 1) / 3 - 1);
  }
  if (has_first) first = origin_in_data(panel, "--first-origin", options.first_origin, false);
  if (has_last) last = origin_in_data(panel, "--last-origin", options.last_origin, true);
  if (first >= 0 && first <= last) return {first, last, horizons};
  if (has_first && has_last) {
    refuse("--first-origin {} is after --last-origin {}.", options.first_origin,
           options.last_origin);
  }
  if (has_last) {
    refuse(
        "--last-origin {} is before the date at which the origins of \"{}\" start by default.\n"
        "Give --first-origin too.",
        options.last_origin, panel.name(target.series));
  }
  refuse(
      "\"{}\" ends in {}, so an origin in {} or later has nothing to score at horizon {}.\n"
      "Choose an earlier --first-origin or a shorter horizon, or use `aggcast forecast`.",
      panel.name(target.series), panel.calendar.label(end),
      panel.calendar.label(std::max(first, 0)), end - last);
}

const Preset* preset_of(Command command, const Options& asked) {
  const bool forecasts = command == Command::backtest || command == Command::forecast;
  return find_preset(forecasts && asked.preset.empty() && asked.model.empty() ? kAutoPreset
                                                                              : asked.preset);
}

// Nothing if it is `whole` as it stands.
std::optional<PanelData> panel_for(const PanelData& whole, const Options& asked,
                                   const Preset* preset) {
  std::optional<PanelData> panel = cut(whole, asked.from, asked.to);
  if (preset == nullptr || !preset->has_own_weights || whole.weights || whole.has_own_weights) {
    return panel;
  }
  if (equal_ignoring_case(asked.aggregation, "sum") ||
      equal_ignoring_case(asked.aggregation, "estimate")) {
    refuse(
        "--preset {} forecasts weights, and --aggregation {} has none.\nLeave out one of the two.",
        preset->name, asked.aggregation);
  }
  if (!panel) panel = whole;
  panel->has_own_weights = true;
  return panel;
}

}  // namespace

Setup::Setup(Command job, const PanelData& whole, const Options& asked, std::optional<Date> origin)
    : preset_(preset_of(job, asked)),
      cut_(panel_for(whole, asked, preset_)),
      command(job),
      options(preset_ != nullptr ? with_design_of(*preset_, asked) : asked),
      structure(cut_ ? *cut_ : whole, options),
      panel(structure.panel()),
      lookup(panel),
      transforms(panel, lookup, options.transform, preset_),
      warnings(structure.warnings()) {
  if (count(panel.series) > kMostSeries) {
    refuse("the data have {} series, and at most {} can be used.", panel.series.size(),
           kMostSeries);
  }
  if (options.window && (*options.window < 1 || *options.window > kMostRows)) {
    refuse("--window is {}, but it must be from 1 to {} periods.", *options.window, kMostRows);
  }
  treatment.window = options.window;
  treatment.fill =
      static_cast<Fill>(choose("--fill", options.fill, {"none", "em", "interpolate", "forecast"}));
  treatment.seasonality = static_cast<Seasonality>(
      choose("--seasonality", options.seasonality, {"none", "adjust", "auto"}));
  treatment.adjusts_outliers = choose("--outliers", options.outliers, {"warn", "adjust"}) == 1;
  const bool is_auto = preset_ != nullptr && preset_->name == kAutoPreset;
  treatment.differences_once = is_auto;
  loss = static_cast<Loss>(choose("--loss", options.loss, {"squared", "absolute"}));
  keeps_components = command == Command::forecast;
  treatment.excluded = excluded_rows(panel, options.exclude, warnings);
  for (std::string word : split(options.keep, ',')) {
    choose("--keep", word, {"none", "components", "fits"});
    keeps_components |= word == "components";
    keeps_fits |= word == "fits";
  }
  if (options.horizons.empty()) {
    options.horizons =
        command == Command::select ? "1" : fmt::format("1-{}", panel.calendar.periods_per_year());
  }
  if (command == Command::select) prepare_selection();
  if (command == Command::aggregate) prepare_aggregation();
  const bool has_measure = !options.measure.empty();
  if (!has_measure) {
    options.measure = command == Command::forecast ? "level,pop,yoy" : "transformed";
  }
  if (command == Command::forecast && options.intervals.empty()) options.intervals = "80,95";
  if (command != Command::backtest) options.first_origin = options.last_origin = "";
  const std::vector<int> horizons =
      read_horizons(options.horizons, command == Command::select ? 0 : 1);
  if (!panel.calendar.is_dated() && (horizons.back() > 0 || command != Command::select)) {
    refuse("{} has no dates, so it serves only `select --horizon 0`.", panel.place(0, -1));
  }
  const std::vector<Measure> measures = read_measures(options.measure);

  std::vector<std::string> without_growth;
  for (Target& target : resolve_targets(structure, lookup, transforms, options)) {
    if (has_measure) target.measure = measures[0];
    if (target.aggregation) target.aggregation->exclude(treatment.excluded);
    for (Aggregation& subtotal : target.subtotals) subtotal.exclude(treatment.excluded);
    target.has_absolute_loss = loss == Loss::absolute;
    Schedule schedule = schedule_of(target, command, options, horizons, preset_);
    if (origin) schedule.first = schedule.last = panel.calendar.row_of(*origin);
    Question& question =
        questions.emplace_back(Question{std::move(target), schedule, measures, treatment});
    const auto growth = std::ranges::find_if(measures, is_growth_rate);
    if (growth == measures.end() || has_growth(panel, question.target.series)) continue;
    if (!asked.measure.empty()) {
      refuse(
          "--measure {}: \"{}\" changes sign, so it has no growth rate.\nChoose level or "
          "transformed.",
          name_of(*growth), question.name());
    }
    std::erase_if(question.measures, is_growth_rate);
    without_growth.push_back(question.name());
  }
  if (!without_growth.empty()) {
    warnings.push_back(fmt::format("these series change sign, so they have no growth rates: {}.",
                                   enumerate(without_growth)));
  }
  if (command == Command::aggregate) return;
  if (is_auto) options.preset = kAutoPreset;
  models = is_auto ? auto_models(*this) : named_models(options, preset_);
}

void Setup::prepare_aggregation() {
  if (options.measure.empty()) options.measure = "pop,yoy";
  if (options.components.empty()) options.components = "rest";
}

// Whatever a backtest's config says of scoring has no bearing on `select`.
void Setup::prepare_selection() {
  options.measure = "transformed";
  options.benchmark.clear();
  if (options.model.empty() && preset_ == nullptr) options.model = {"subset"};
  if (options.time_limit && !(*options.time_limit > 0)) {
    refuse("--time-limit: {} is not a number of seconds above 0.", *options.time_limit);
  }
}

}  // namespace aggcast
