#include "host/models/sparse_selector.hpp"

#include <algorithm>

#include "host/core/numbers.hpp"
#include "host/models/lag_order.hpp"
#include "host/models/reduction.hpp"

namespace aggcast {
namespace {

// Every fit holds a number for each term, and may for each row, so a large batch goes in parts.
constexpr double kMostNumbers = 1 << 22;

}  // namespace

SparseSelector::Size SparseSelector::size_of(const Window& window) const {
  constexpr int kUsualLags = 4, kMonthlyDummies = 11;
  return {
      .equations = is_direct() ? count(window.steps) : 1.0,
      .rows = 1.0 * std::min(window.rows, window.origin - std::max(window.first, 0) + 1),
      .terms = 1.0 * count(window.predictors) * (settings_.x_lags + (settings_.x_ahead ? 1 : 0)) +
               settings_.lags.value_or(kUsualLags) + (settings_.seasonal ? kMonthlyDummies : 0)};
}

DesignSize SparseSelector::design_of(const Load& load) const {
  DesignSize design(settings_, load);
  if (load.selects) return design;
  const double part = std::max(kMostNumbers / (design.terms + design.rows), load.steps);
  design.fits = std::min(design.fits, load.batches * part);
  return design;
}

void SparseSelector::forecast(const FitBatch& batch, FitSlots& out) const {
  cpu_for(name_, batch, out);
  for (auto rest = batch.windows; !rest.empty();) {
    std::size_t windows = 0;
    for (double numbers = 0; windows < rest.size() && numbers < kMostNumbers; ++windows) {
      const Size size = size_of(rest[windows]);
      numbers += size.equations * (size.terms + size.rows);
    }
    Task task(batch.task, static_cast<double>(windows) / count(batch.windows));
    forecast_at_once(batch.with(rest.first(windows), task), out);
    rest = rest.subspan(windows);
  }
}

void SparseSelector::forecast_at_once(const FitBatch& batch, FitSlots& out) const {
  RegressionPlan plan(batch.view, settings_);
  plan.add_all(equations_of(batch, settings_), out);
  const Regressions& regressions = plan.regressions();
  if (regressions.fits.empty()) return;
  Task task(batch.task, share_after_lag_choice(settings_));
  const Selected selected = select(batch.data, {regressions}, task);
  for (const std::string& warning : selected.warnings) out.notes[warning];

  std::vector<Chosen>& chosen = out.chosen.emplace_back();
  std::vector<std::size_t> starts = {0};
  for (std::size_t fit = 0; fit < regressions.fits.size(); ++fit) {
    const auto terms = regressions.terms_of(fit);
    const int kept = regressions.designs[regressions.fits[fit].design].kept;
    const double* coefficients = selected.equations.coefficients_of(fit);
    for (int term = 0; term < count(terms); ++term) {
      if (term < kept || coefficients[term] != 0) add_chosen(batch.view, terms[term], chosen);
    }
    starts.push_back(chosen.size());
  }

  for (std::size_t fit = 0; fit < regressions.fits.size(); ++fit) {
    report(batch, plan, selected, fit, out);
    if (is_missing(selected.equations.intercept[fit])) continue;
    const Equation& equation = plan.equations()[fit];
    const auto terms = std::span(chosen).subspan(starts[fit], starts[fit + 1] - starts[fit]);
    for (int k = 0; k < equation.steps; ++k) {
      const int slot = equation.slot(k);
      out.selections.push_back({slot, terms});
      if (!batch.wants_details) continue;
      out.describe(slot, "candidates", count(regressions.terms_of(fit)));
      out.describe(slot, "selected", count(terms));
      for (const Selected::Detail& detail : selected.details) {
        if (detail.size == 1) out.describe(slot, detail.name, detail.values[fit]);
      }
    }
  }
  plan.write(selected.equations, batch, out);
}

}  // namespace aggcast
