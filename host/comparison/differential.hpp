// The difference between two series of losses, and how it depends on its own past.
#pragma once

#include <string>
#include <vector>

#include "host/comparison/verdict.hpp"

namespace aggcast::comparison {

double mean_of(Series values);

/// Differences in `values` below this are round-off.
double resolution_of(Series values);

/// Each gives the weights of the autocovariances from lag 1.
std::vector<double> rectangular_kernel(int horizon);
std::vector<double> bartlett_kernel(int horizon);
std::vector<double> quadratic_spectral_kernel(int rows);
std::vector<double> stationary_bootstrap_kernel(int rows, int block);

/// It is held standardised, so that no result depends on the units.
class Differential {
 public:
  /// `left - right`.
  Differential(Series left, Series right);

  [[nodiscard]] double mean() const { return mean_; }
  /// 0 if it varies by no more than round-off.
  [[nodiscard]] double deviation() const { return deviation_; }
  [[nodiscard]] bool varies() const { return deviation_ > 0; }
  [[nodiscard]] bool is_zero() const { return !varies() && mean_ == 0; }
  /// With mean 0 and variance 1; all 0 if it does not vary.
  [[nodiscard]] Series standardised() const { return standardised_; }

  /// Of the standardised series.
  [[nodiscard]] double long_run_variance(Series kernel) const;
  /// The mean over its standard error; 0 or infinite if it does not vary.
  [[nodiscard]] double statistic(double long_run_variance) const;

  /// By Politis and White (2004), as corrected by Patton, Politis and White (2009).
  [[nodiscard]] double block_length(bool stationary) const;

 private:
  [[nodiscard]] double autocorrelation(int lag) const;

  std::vector<double> standardised_;
  double mean_ = 0, deviation_ = 0;
};

/// What to say of a test whose differential does not vary.
std::string why_undefined(bool is_zero);

/// A long-run variance below this share of the variance is not positive.
inline constexpr double kLeastVariance = 1e-12;

/// The verdict on fewer than `needed` rows. `cause` is such as `horizon 12`.
Verdict too_few_rows(int rows, int needed, const std::string& cause);

}  // namespace aggcast::comparison
