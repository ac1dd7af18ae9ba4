// A Gaussian VAR to simulate from.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "host/runtime/compute.hpp"
#include "kernels/math/random.hpp"

namespace aggcast {

/// x(t) = intercept + A1 x(t - 1) + ... + u(t). Matrices are stored by rows.
class VarProcess {
 public:
  /// `lags` holds A1, A2 and so on. Simulations start from `start`, or else from the mean.
  VarProcess(std::vector<double> intercept, std::vector<double> lags,
             std::span<const double> covariance, std::vector<double> start = {});

  /// By least squares, with up to `most_lags` chosen by AIC. It starts from the sample's means.
  /// Nothing if the sample is too short.
  static std::optional<VarProcess> fit(const Compute& compute, const kernels::Matrix& sample,
                                       int most_lags);
  /// With no drift, and the covariance of the sample's changes. It starts from the sample's means.
  static VarProcess fit_random_walk(const kernels::Matrix& sample);
  /// With this one's errors and start.
  [[nodiscard]] VarProcess as_random_walk() const;

  [[nodiscard]] int size() const { return static_cast<int>(intercept_.size()); }
  [[nodiscard]] int order() const { return static_cast<int>(lags_.size()) / (size() * size()); }
  [[nodiscard]] const std::vector<double>& start() const { return start_; }
  /// The largest modulus among the companion matrix's eigenvalues, to about four decimals.
  [[nodiscard]] double largest_root() const;

  /// Writes `length` values of each series, one series after another, after `burn_in` others.
  void simulate(kernels::RandomStream& random, int burn_in, int length, double* out) const;

 private:
  /// `recent` holds `order() + 1` dates, newest first. They move back, and `shock` starts the new
  /// one.
  void advance(std::vector<double>& recent, std::span<const double> shock) const;

  std::vector<double> intercept_, lags_, start_;
  std::vector<double> root_;  // of the covariance, lower triangular
};

}  // namespace aggcast
