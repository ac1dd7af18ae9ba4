#include "host/models/reduction.hpp"

#include "host/core/errors.hpp"
#include "host/models/lag_order.hpp"

namespace aggcast {

const Device& cpu_for(const std::string& model, const FitBatch& batch, FitSlots& out) {
  const Compute& compute = batch.data.compute();
  if (compute.device().is_gpu()) {
    out.notes["these models have no GPU kernel, and are estimated on the CPU: {}."].insert(model);
  }
  return compute.cpu();
}

std::vector<Key> Reduction::keys(const std::vector<Key>& own) {
  std::vector<Key> keys = RegressionSettings::keys(
      "1", Key::integer("x_lags", "1", 0, kMostLags, "lags of each predictor"), true);
  keys.insert(keys.end(), own.begin(), own.end());
  return keys;
}

Reduction::Reduction(const KeyValues& keys) : settings_(RegressionSettings::of(keys)) {
  settings_.selects = true;  // only the dummies are fitted freely, so only they need rows
  settings_.drops_duplicates = true;
  if (settings_.lags == 0 && !settings_.uses_predictors()) {
    refuse("{}: with lags=0 and x_lags=0 there is nothing to regress on.", keys.place());
  }
}

Footprint Reduction::footprint(const Load& load) const {
  const DesignSize design(settings_, load);
  const bool has_coefficients = settings_.needs_coefficients() || load.wants_residuals;
  return {.working = design.need({scratch(design), has_coefficients ? kNumber * design.terms : 0}),
          .details = 7};
}

void Reduction::forecast(const FitBatch& batch, FitSlots& out) const {
  RegressionPlan plan(batch.view, settings_);
  plan.add_all(equations_of(batch, settings_), out);
  const Regressions& regressions = plan.regressions();
  EquationArrays results(regressions, settings_.needs_coefficients() || batch.wants_residuals);
  Task task(batch.task, share_after_lag_choice(settings_));
  fit(batch, plan,
      regressions.batch(batch.view.matrix(), task.monitor(std::ssize(regressions.fits))), results,
      out);
  plan.write(results, batch, out);
}

}  // namespace aggcast
