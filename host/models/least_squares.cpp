#include "host/models/least_squares.hpp"

#include <fmt/format.h>

#include "host/models/lag_order.hpp"

namespace aggcast {

void forecast_by_least_squares(const FitBatch& batch, const RegressionSettings& settings,
                               FitSlots& out) {
  const std::vector<Equation> equations = equations_of(batch, settings);
  Task task(batch.task, share_after_lag_choice(settings));
  solve_by_least_squares(batch, settings, equations, task, out);
}

void solve_by_least_squares(const FitBatch& batch, const RegressionSettings& settings,
                            std::span<const Equation> equations, Task& task, FitSlots& out) {
  RegressionPlan plan(batch.view, settings);
  plan.add_all(equations, out);
  const LeastSquaresArrays results = batch.data.least_squares(plan.regressions(), task);
  plan.write(results.equations, batch, out);

  for (std::size_t fit = 0; fit < results.dependent.size(); ++fit) {
    if (results.dependent[fit] == kernels::kFullRank) continue;
    const kernels::Term term = plan.regressions().terms_of(fit)[results.dependent[fit]];
    out.notes
        ["these regressors are left out wherever they are constant or a combination of the "
         "others: {}."]
            .insert(fmt::format("{} at lag {}", batch.view.info(term.column).name, term.lag));
  }
}

}  // namespace aggcast
