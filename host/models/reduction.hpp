// What the models share that use every predictor and have no GPU kernel.
#pragma once

#include "host/models/footprint.hpp"
#include "host/models/regression.hpp"

namespace aggcast {

/// The CPU, which reads the view's own matrix. A run on a GPU is told that `model` is not.
const Device& cpu_for(const std::string& model, const FitBatch& batch, FitSlots& out);

/// A regression on the standardised own lags and predictors, which may outnumber the rows.
class Reduction : public Model, public HasFootprint {
 public:
  static std::vector<Key> keys(const std::vector<Key>& own);

  [[nodiscard]] bool uses_predictors() const final { return settings_.uses_predictors(); }
  [[nodiscard]] bool is_direct() const final { return !settings_.iterated; }
  void forecast(const FitBatch& batch, FitSlots& out) const final;
  [[nodiscard]] Footprint footprint(const Load& load) const final;

 protected:
  explicit Reduction(const KeyValues& keys);

  /// The bytes that a thread takes beside the design.
  [[nodiscard]] virtual double scratch(const DesignSize& design) const = 0;
  /// Fills `results` for `regressions`, which are the plan's, and adds the model's own details.
  virtual void fit(const FitBatch& batch, const RegressionPlan& plan,
                   const kernels::RegressionBatch& regressions, EquationArrays& results,
                   FitSlots& out) const = 0;

 private:
  RegressionSettings settings_;
};

}  // namespace aggcast
