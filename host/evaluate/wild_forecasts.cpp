#include "host/evaluate/wild_forecasts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace aggcast {
namespace {

constexpr double kRanges = 10;

std::optional<Row> first_wild_origin(const PanelData& panel, const EquationOf& equation) {
  const auto [series, transform] = equation.paths.variable();
  std::vector<double> values(panel.rows);
  apply(transform, panel.levels(series), values);
  const Schedule& schedule = equation.question.schedule;
  double lowest = HUGE_VAL, highest = -HUGE_VAL, observed = 0;
  for (Row origin = 0; origin <= schedule.last; ++origin) {
    if (!is_missing(values[origin])) {
      lowest = std::min(lowest, values[origin]);
      highest = std::max(highest, values[origin]);
      ++observed;
    }
    if (origin < schedule.first || !varies(std::array{lowest, highest})) continue;
    // An equation that a strategy runs forward holds only a part of its forecast.
    if (equation.paths.equation(origin) != nullptr) continue;
    for (const int step : schedule.steps) {
      // A trend goes on for as long as it is forecast.
      const double margin = kRanges * (highest - lowest) * std::max(step / observed, 1.0);
      const double forecast = equation.paths.value(origin, step);
      if (observed > 0 && (forecast < lowest - margin || forecast > highest + margin))
        return origin;
    }
  }
  return std::nullopt;
}

}  // namespace

void note_wild_forecasts(const PanelData& panel, std::span<const EquationOf> equations,
                         Notes& notes) {
  for (const EquationOf& equation : equations) {
    if (equation.fit.empty()) continue;
    const std::optional<Row> origin = first_wild_origin(panel, equation);
    if (!origin) continue;
    notes
        ["some forecasts lie outside their series' past values by over ten times the range of "
         "those: {}.\nFewer lags or a longer window may steady them."]
            .insert(fmt::format(
                "{} of \"{}\" (first at {})", equation.fit.substr(0, equation.fit.find('#')),
                panel.name(equation.paths.variable().series), panel.calendar.label(*origin)));
  }
}

}  // namespace aggcast
