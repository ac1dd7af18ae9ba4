#include "host/evaluate/data_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "host/core/text.hpp"
#include "host/evaluate/rule_check.hpp"
#include "host/evaluate/timing.hpp"
#include "host/evaluate/warn_of.hpp"

namespace aggcast {
namespace {

using Names = std::vector<std::string>;

// Whether time alone explains four fifths of the variance.
bool trends(std::span<const double> levels) {
  double n = 0, mean_time = 0, mean_level = 0, time_squares = 0, squares = 0, products = 0;
  for (int row = 0; row < count(levels); ++row) {
    if (is_missing(levels[row])) continue;
    ++n;
    mean_time += row;
    mean_level += levels[row];
  }
  mean_time /= n;
  mean_level /= n;
  for (int row = 0; row < count(levels); ++row) {
    if (is_missing(levels[row])) continue;
    const double time = row - mean_time, level = levels[row] - mean_level;
    time_squares += time * time;
    squares += level * level;
    products += time * level;
  }
  return n >= 12 && squares > 0 && products / time_squares * (products / squares) > 0.8;
}

Names trending_series(const Setup& setup, const Planner& plan) {
  std::set<SeriesId> untransformed;
  for (const auto& group : plan.groups()) {
    for (const auto [series, transform] : group) {
      if (transform == Transform::none && setup.transforms.by_default[series]) {
        untransformed.insert(series);
      }
    }
  }
  Names names;
  for (const SeriesId series : untransformed) {
    if (trends(setup.panel.levels(series))) names.push_back(setup.panel.name(series));
  }
  return names;
}

// EM fills a gap from the series' mean and the others' values, never from its neighbours.
Names levels_filled_by_em(const Setup& setup, const Planner& plan) {
  if (setup.treatment.fill != Fill::em) return {};
  std::set<SeriesId> in_levels;
  for (const auto& group : plan.groups()) {
    for (const auto [series, transform] : group) {
      if (order_of(transform) == 0) in_levels.insert(series);
    }
  }
  const Schedule& schedule = setup.questions[0].schedule;
  const Row first = setup.treatment.first_row(schedule.first);
  Names names;
  for (const SeriesId series : in_levels) {
    const auto levels = setup.panel.levels(series).subspan(first, schedule.last - first + 1);
    const auto start = std::ranges::find_if_not(levels, is_missing);
    if (std::any_of(start, levels.end(), is_missing) && trends(levels)) {
      names.push_back(setup.panel.name(series));
    }
  }
  return names;
}

// Whether x(t) = a + b y(t + shift) throughout, to the digits that files are written with. An
// unrelated series fails within a few rows.
bool is_copy(std::span<const double> x, std::span<const double> y, int shift) {
  constexpr int kFewestRows = 12;
  constexpr double kTolerance = 1e-6;
  double x0 = 0, y0 = 0, dx = 0, dy = 0;
  int rows = 0;
  for (int row = 0; row + shift < count(y); ++row) {
    if (is_missing(x[row] + y[row + shift])) continue;
    if (rows++ == 0) std::tie(x0, y0) = std::pair(x[row], y[row + shift]);
    const double next_dx = x[row] - x0, next_dy = y[row + shift] - y0;
    const double size = std::abs(next_dx * dy) + std::abs(dx * next_dy) + std::abs(dx * dy);
    if (std::abs(next_dx * dy - dx * next_dy) > kTolerance * size) return false;
    if (std::abs(next_dy) > std::abs(dy)) std::tie(dx, dy) = std::pair(next_dx, next_dy);
  }
  return rows >= kFewestRows && dx != 0;
}

// A target in the forms in which a file may hold it again.
class Forms {
 public:
  explicit Forms(std::span<const double> levels) : levels_(levels) {
    const auto add = [&](const char* name) -> std::span<double> {
      return derived_.emplace_back(name, std::vector(levels.size(), kMissing)).second;
    };
    apply(Transform::log, levels, add("the logarithm of "));
    apply(Transform::diff, levels, add("the change in "));
    apply(Transform::logdiff, levels, add("the growth of "));
    const std::span<double> ratios = add("the growth of ");
    for (int row = 1; row < count(levels); ++row) {
      if (levels[row - 1] > 0) ratios[row] = levels[row] / levels[row - 1];
    }
  }

  // What `x` is of the target at that shift, if anything. Its own changes are fair predictors.
  [[nodiscard]] const char* copied_by(std::span<const double> x, int shift) const {
    if (is_copy(x, levels_, shift)) return "";
    for (const auto& [name, values] : derived_) {
      if (shift > 0 && is_copy(x, values, shift)) return name;
    }
    return nullptr;
  }

 private:
  std::span<const double> levels_;
  std::vector<std::pair<const char*, std::vector<double>>> derived_;
};

Names copies_of_targets(const Setup& setup, const Planner& plan) {
  const PanelData& panel = setup.panel;
  const int longest = setup.questions[0].schedule.steps.back();
  std::set<std::pair<SeriesId, SeriesId>> checked;
  std::map<SeriesId, Forms> forms;
  Names copies;
  const auto check = [&](SeriesId target, SeriesId predictor) {
    if (predictor == target || !checked.emplace(target, predictor).second) return;
    const Forms& of_target = forms.try_emplace(target, panel.levels(target)).first->second;
    for (int shift = 0; shift <= longest; ++shift) {
      const char* form = of_target.copied_by(panel.levels(predictor), shift);
      if (form == nullptr) continue;
      copies.push_back(fmt::format("\"{}\" is {}\"{}\"{}", panel.name(predictor), form,
                                   panel.name(target),
                                   shift > 0 ? " " + plural(shift, "period") + " later" : ""));
      return;
    }
  };
  std::set<std::pair<SeriesId, int>> groups;
  for (const Planner::Fit& fit : plan.fits()) {
    const SeriesId target = plan.entries()[fit.node].variable.series;
    if (!plan.models()[fit.model]->uses_predictors() || !groups.emplace(target, fit.group).second)
      continue;
    for (const Variable predictor : plan.groups()[fit.group]) check(target, predictor.series);
  }
  // Under `auto`, each window plans its own fits later.
  const std::set<SeriesId> read = plan.series_read();
  for (const Question& question : setup.questions) {
    if (question.target.automatic.empty()) continue;
    for (const SeriesId predictor : question.target.predictors) {
      if (read.contains(predictor)) check(question.target.series, predictor);
    }
  }
  return copies;
}

Names targets_behind_their_predictors(const Setup& setup) {
  Names targets;
  for (const Question& question : setup.questions) {
    const Row origin = question.schedule.last;
    const auto is_newer = [&](SeriesId series) {
      if (setup.timing != nullptr) return setup.timing->has_newer(series, origin);
      return !std::ranges::all_of(setup.panel.levels(series).subspan(origin + 1), is_missing);
    };
    if (std::ranges::none_of(question.target.predictors, is_newer)) continue;
    targets.push_back(
        fmt::format("\"{}\" ({})", question.name(), setup.panel.calendar.label(origin)));
  }
  return targets;
}

}  // namespace

std::vector<std::string> data_warnings(const Setup& setup, const Planner& plan) {
  Names warnings;
  warn_of(trending_series(setup, plan),
          "these series trend, and models see their levels: {}.\n"
          "--transform logdiff or diff takes the trend out; --transform none keeps it.",
          warnings);
  warn_of(levels_filled_by_em(setup, plan),
          "--fill em fills these trending levels with values far from those beside them: {}.\n"
          "Use --fill interpolate, or --transform logdiff or diff.",
          warnings);
  warn_of(copies_of_targets(setup, plan),
          "a predictor repeats a target, up to its units: {}.\n"
          "Leave it out with --predictors '!NAME'.",
          warnings);
  append(warnings, rule_warnings(setup));
  if (setup.timing != nullptr) append(warnings, setup.timing->warnings(setup, plan.series_read()));
  if (setup.command == Command::forecast) {
    if (!setup.options.to.empty() && !setup.panel.read_with.vintages.empty()) {
      warnings.emplace_back(
          "forecast does not use --vintages, so --to cuts the latest data.\n"
          "For what was known then, give that vintage as the data, or run backtest.");
    }
    warn_of(targets_behind_their_predictors(setup),
            "some predictors have newer data, which are not used, than the last value of {}.\n"
            "--lead last uses them.",
            warnings);
  }
  return warnings;
}

}  // namespace aggcast
