#include "host/models/lag_order.hpp"

#include <algorithm>
#include <cmath>

#include "host/core/numbers.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast {
namespace {

// `rss[p]` is that of order p.
int best_order(std::span<const double> rss, int rows, LagCriterion criterion) {
  const double penalty = penalty_per_lag(criterion, rows);
  int best = 0;
  double lowest = HUGE_VAL;
  for (int order = 0; order < count(rss); ++order) {
    const double value = lack_of_fit(rss[order], rss[0], rows) + penalty * order;
    if (value < lowest) {
      lowest = value;
      best = order;
    }
  }
  return best;
}

void choose_lags(const FitBatch& batch, const RegressionSettings& settings,
                 std::vector<Equation>& equations) {
  const int most =
      settings.max_lags.value_or(std::max(batch.view.calendar().periods_per_year(), 4));
  // Close to as many lags as rows, every criterion picks the longest.
  const int rows_per_coefficient = settings.max_lags ? 1 : 2;
  RegressionPlan plan(batch.view, {.seasonal = settings.seasonal});
  std::vector<Equation*> compared;
  for (Equation& equation : equations) {
    Equation longest = equation;
    longest.lags = std::min(most, equation.window->origin);
    while (longest.lags > 0 && plan.add(longest, rows_per_coefficient)) --longest.lags;
    if (longest.lags > 0) {
      compared.push_back(&equation);
    } else {
      // Nothing to compare. One lag is fitted if it can be, and otherwise says why it cannot.
      equation.lags = std::min(most, 1);
    }
  }
  Task task(batch.task, 1 - share_after_lag_choice(settings));
  const LeastSquaresArrays results = batch.data.least_squares(plan.regressions(), task);
  for (std::size_t fit = 0; fit < compared.size(); ++fit) {
    const Equation& longest = plan.equations()[fit];
    const std::span nested(results.nested_rss_of(fit), plan.regressions().terms_of(fit).size() + 1);
    compared[fit]->lags =
        best_order(nested.last(longest.lags + 1), longest.rows, settings.criterion);
  }
}

}  // namespace

double penalty_per_lag(LagCriterion criterion, double rows) {
  if (criterion == LagCriterion::aic) return 2;
  return criterion == LagCriterion::bic ? std::log(rows) : 2 * std::log(std::log(rows));
}

double lack_of_fit(double rss, double base_rss, int rows) {
  return base_rss > 0 ? rows * std::log(std::max(rss / base_rss, kernels::kExactFitShare)) : 0;
}

std::vector<Equation> equations_of(const FitBatch& batch, const RegressionSettings& settings) {
  std::vector<Equation> equations;
  const int lags = settings.lags.value_or(0);
  for (const Window& window : batch.windows) {
    if (settings.iterated) {
      equations.push_back({&window, 1, 0, count(window.steps), lags});
      continue;
    }
    for (int k = 0; k < count(window.steps); ++k) {
      equations.push_back({&window, window.steps[k], k, 1, lags});
    }
  }
  if (!settings.lags) choose_lags(batch, settings, equations);
  return equations;
}

}  // namespace aggcast
