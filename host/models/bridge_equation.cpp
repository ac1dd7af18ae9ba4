#include "host/models/bridge_equation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/core/numbers.hpp"
#include "host/models/lag_order.hpp"

namespace aggcast {
namespace {

// Without the target's own current value. Unless a series' lags must stay together, the candidates
// stand in the order of their lags, so that a search by blocks meets the current values together.
Regressions as_bridges(const RegressionPlan& plan, bool by_lag) {
  const Regressions& planned = plan.regressions();
  Regressions bridges{.masks = planned.masks, .fits = planned.fits};
  std::map<std::pair<int, Column>, int> designs;
  for (std::size_t i = 0; i < planned.fits.size(); ++i) {
    kernels::Regression& fit = bridges.fits[i];
    const auto [known, is_new] = designs.try_emplace({fit.design, fit.target});
    if (is_new) {
      std::vector<kernels::Term> terms(planned.terms_of(i).begin(), planned.terms_of(i).end());
      const auto current = std::ranges::find_if(
          terms, [&](kernels::Term term) { return term.column == fit.target && term.lag == 0; });
      int kept = planned.designs[fit.design].kept;
      if (current - terms.begin() < kept) --kept;
      terms.erase(current);
      const auto lag_of = [&](kernels::Term term) {
        return term.lag - plan.first_lag(fit.target, term.column);
      };
      if (by_lag) std::ranges::stable_sort(std::span(terms).subspan(kept), {}, lag_of);
      known->second = bridges.add_design(terms, kept);
    }
    fit.design = known->second;
  }
  return bridges;
}

void write_known_parts(const View& view, const Window& window, double intercept,
                       std::span<const kernels::Term> terms, const double* coefficients,
                       const std::optional<SeenSeasons>& seen, FitSlots& out) {
  for (int k = 0; k < count(window.steps); ++k) {
    const Row date = window.origin + window.steps[k];
    if (seen && seen->fails(view, window.origin + 1, date, window.first_slot + k, out)) continue;
    double known = intercept;
    for (int j = 0; j < count(terms); ++j) {
      if (coefficients[j] == 0) continue;
      const Row row = date - terms[j].lag;
      if (const int season = view.season_of(terms[j].column)) {
        if (view.calendar().season(date) == season) known += coefficients[j];
      } else if (row <= window.origin) {
        const double value = view.values(terms[j].column)[row];
        if (is_missing(value)) out.fail(window.first_slot + k, missing_value(view, window, row));
        known += coefficients[j] * value;
      }
    }
    out.set(window.first_slot + k, known);
  }
}

void write_equation(const FitBatch& batch, const RegressionPlan& plan,
                    const Regressions& regressions, const EquationArrays& results, std::size_t fit,
                    FitSlots& out) {
  const View& view = batch.view;
  const Equation& equation = plan.equations()[fit];
  const Window& window = *equation.window;
  if (is_missing(results.intercept[fit])) {
    return out.fail(window, {fmt::format("the selector finds no bridge equation for \"{}\"",
                                         view.info(window.target).name)});
  }
  const auto terms = regressions.terms_of(fit);
  const double* coefficients = results.coefficients_of(fit);
  write_known_parts(view, window, results.intercept[fit], terms, coefficients,
                    plan.seen_seasons(fit), out);

  FittedEquation& fitted = out.equations[window.first_slot];
  std::vector<Chosen>& chosen = out.chosen.emplace_back();
  for (int j = 0; j < count(terms); ++j) {
    if (coefficients[j] == 0 || view.season_of(terms[j].column) > 0) continue;
    fitted.terms.push_back({view.info(terms[j].column).variable, terms[j].lag, coefficients[j]});
    const int lag = terms[j].lag - plan.first_lag(window.target, terms[j].column);
    add_chosen(view, {terms[j].column, lag}, chosen);
  }
  for (int k = 0; k < equation.steps; ++k) {
    const int slot = equation.slot(k);
    out.selections.push_back({slot, chosen});
    if (!batch.wants_details) continue;
    out.describe(slot, "rows", equation.rows);
    out.describe(slot, "lags", equation.lags - 1);
    out.describe(slot, "rss", results.rss[fit]);
    out.describe(slot, "candidates", count(terms));
    out.describe(slot, "selected", count(chosen));
  }
}

}  // namespace

double BridgeEquation::cost(const Window& window) const {
  Window one_step = window;
  one_step.steps = window.steps.first(1);
  return selector_->cost(one_step);
}

Footprint BridgeEquation::footprint(const Load& load) const {
  Load one_step = load;
  one_step.steps = 1;
  one_step.selects = true;
  Footprint footprint = footprint_of(*selector_, one_step);
  footprint.chosen = 1;  // a window's slots share its terms
  footprint.details = 5;
  return footprint;
}

void BridgeEquation::forecast(const FitBatch& batch, FitSlots& out) const {
  RegressionSettings settings = selector_->settings();
  settings.iterated = true;
  std::vector<Equation> equations = equations_of(batch, settings);
  // Own lags are planned from lag 0, which is then taken out.
  for (Equation& equation : equations) {
    equation.lead = 0;
    ++equation.lags;
  }
  settings.forecasts = false;
  settings.undoes_leads = true;
  RegressionPlan plan(batch.view, settings);
  plan.add_all(equations, out);
  if (plan.equations().empty()) return;

  const Regressions regressions =
      as_bridges(plan, selector_->blocks_of(plan.regressions()).empty());
  Task task(batch.task, share_after_lag_choice(settings));
  const Selected selected = selector_->select(
      batch.data, {regressions, selector_->blocks_of(regressions), plan.streams()}, task);
  for (const std::string& warning : selected.warnings) out.notes[warning];
  for (std::size_t fit = 0; fit < regressions.fits.size(); ++fit) {
    write_equation(batch, plan, regressions, selected.equations, fit, out);
  }
}

}  // namespace aggcast
