#include "host/evaluate/weight_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/core/text.hpp"
#include "host/data/weight_columns.hpp"

namespace aggcast {
namespace {

// The series that `rest` passes over, and that the run has no other use for.
std::vector<std::string> without_weight(const Setup& setup) {
  const PanelData& panel = setup.panel;
  const Target& target = setup.questions[0].target;
  const std::vector<std::string> listed = split(setup.options.components, ',');
  if (panel.hierarchy || !target.aggregation || std::ranges::count(listed, "rest") == 0) return {};
  if (setup.structure.definition(target.series) != nullptr) return {};
  std::vector<std::string> names;
  for (const SeriesId series : target.words.at("rest")) {
    const auto is_used = [&](const Question& question) {
      return question.target.series == series ||
             std::ranges::count(question.target.predictors, series) > 0;
    };
    if (weight_column(panel, series) || std::ranges::any_of(setup.questions, is_used) ||
        std::ranges::count(listed, "!" + panel.name(series)) > 0) {
      continue;
    }
    names.push_back(panel.name(series));
  }
  return names;
}

}  // namespace

bool parts_overlap(const PanelData& panel, SeriesId total, std::span<const SignedSeries> parts) {
  constexpr double kRounding = 1.01;
  if (!weight_column(panel, total)) return false;
  const auto latest = std::span(panel.weights.value().values).last(panel.weights->names.size());
  const auto weight_of = [&](SeriesId series) {
    const auto column = weight_column(panel, series);
    return column && !is_missing(latest[*column]) ? latest[*column] : 0;
  };
  double sum = 0;
  for (const auto [series, sign] : parts) sum += sign * weight_of(series);
  return weight_of(total) > 0 && sum > kRounding * weight_of(total);
}

std::vector<std::string> weight_warnings(const Setup& setup) {
  const PanelData& panel = setup.panel;
  if (!panel.weights) return {};
  const std::vector<Date>& dates = panel.weights->dates;
  const std::string place = weights_place(panel);
  std::vector<std::string> warnings;
  if (const std::vector<std::string> names = without_weight(setup); !names.empty()) {
    warnings.push_back(
        fmt::format("{}: these series have no column, so --components rest leaves them out: {}.\n"
                    "If that is meant, write 'rest,!NAME'.",
                    place, enumerate(names, 10)));
  }
  for (const Question& question : setup.questions) {
    const Target& target = question.target;
    if (!target.aggregation || !parts_overlap(panel, target.series, target.aggregation->parts()))
      continue;
    warnings.push_back(fmt::format(
        "{}: the components weigh more than \"{}\" itself, so some are parts of others and count "
        "twice.\nName one level in --components, or give a --hierarchy.",
        place, question.name()));
  }
  if (dates.size() < 2) return warnings;

  int longest = 12;  // monthly weights often come out later than the prices
  for (std::size_t i = 1; i < dates.size(); ++i) {
    longest = std::max(longest, dates[i].month_number() - dates[i - 1].month_number());
  }
  Row last = 0;
  for (const Question& question : setup.questions) last = std::max(last, question.schedule.last);
  if (panel.calendar.first_day(last).month_number() - dates.back().month_number() >= longest) {
    warnings.push_back(fmt::format("{}: the last row is dated {}, and is still used in {}.", place,
                                   dates.back().iso(), panel.calendar.label(last)));
  }
  if (Aggregation::is_linked(setup.structure.rule()) && panel.calendar.periods_per_year() > 1 &&
      std::ranges::all_of(dates, [](Date date) { return date.month == 12; })) {
    warnings.push_back(
        fmt::format("{}: every row is dated in December, and applies only from then on.\n"
                    "Date a year's weights on its first day.",
                    place));
  }
  return warnings;
}

}  // namespace aggcast
