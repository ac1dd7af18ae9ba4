// The model that fills gaps. It is always stationary, so no fill runs away.
#pragma once

#include <span>
#include <vector>

namespace aggcast {

class SmallAutoregression {
 public:
  /// By the Yule-Walker equations, with lags by BIC. Missing values are passed over.
  SmallAutoregression(std::span<const double> values, int most_lags);

  /// The value that follows `past`, in which a missing one counts as the mean.
  [[nodiscard]] double next(std::span<const double> past) const;

 private:
  double mean_ = 0;
  std::vector<double> coefficients_;
};

}  // namespace aggcast
