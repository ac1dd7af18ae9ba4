// Gaussian models by their dense covariance matrices, and chain diagnostics by their definitions.
#pragma once

#include <vector>

namespace aggcast::reference {

using Dense = std::vector<std::vector<double>>;

struct Gaussian {
  std::vector<double> mean;
  Dense covariance;

  /// The random walk x[0..n] with these step variances, from x[0] ~ N(start, variance).
  static Gaussian walk(double start, double variance, const std::vector<double>& steps);
  /// This and an independent other, end to end.
  [[nodiscard]] Gaussian beside(const Gaussian& other) const;
  /// Conditions on `value = weights'x + N(0, variance)`, and returns the log density of the value.
  double observe(const std::vector<double>& weights, double value, double variance);
};

struct Mixing {
  double rhat, effective_draws;
};
Mixing mixing_of(const Dense& chains);

}  // namespace aggcast::reference
