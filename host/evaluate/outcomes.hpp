// Where forecasts meet what was published, in the measure that was asked for.
#pragma once

#include <vector>

#include "host/evaluate/setup.hpp"
#include "host/plan/executor.hpp"

namespace aggcast {

/// A value for each step of each origin of a schedule, origin by origin. NaN where there is none.
using Grid = std::vector<double>;

/// Calls `visit(cell, origin, step)` in a grid's order.
template <class Visit>
void for_each_cell(const Schedule& schedule, Visit visit) {
  int cell = 0;
  for (Row origin = schedule.first; origin <= schedule.last; ++origin) {
    for (const int step : schedule.steps) visit(cell++, origin, step);
  }
}

struct ComponentOutcome {
  SeriesId series;
  Grid forecast, actual;
  /// By origin: the rule's weight, and what turns an error in the measure into the total's error.
  std::vector<double> weights, multipliers;
  Grid forecast_weights;  ///< Empty unless the model forecasts them.
};

/// One target in one measure.
class Outcome {
 public:
  /// `planned` has an entry for each of the run's models.
  Outcome(const Question& asked, Measure unit, std::span<const Planned> planned,
          const Results& results);

  /// None for a model that does not forecast the parts.
  [[nodiscard]] std::vector<ComponentOutcome> components(int model) const;
  /// None for a model that does not forecast them. They have no weights.
  [[nodiscard]] std::vector<ComponentOutcome> subtotals(int model) const;
  [[nodiscard]] std::vector<const Paths*> component_paths(int model) const;
  [[nodiscard]] const Paths& paths(int model) const {
    return results_.paths[planned_[model].total];
  }

  const Question& question;
  const Measure measure;
  Grid actual;
  std::vector<Grid> forecasts;  ///< By model.

 private:
  [[nodiscard]] std::vector<ComponentOutcome> outcomes_of(std::span<const Node> nodes) const;

  std::span<const Planned> planned_;
  const Results& results_;
};

}  // namespace aggcast
