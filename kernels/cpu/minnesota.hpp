// A system's regression, rewritten so that the Minnesota prior is a plain ridge penalty of
// 1 / tightness^2: centred, less the prior's mean, and with each series' lags divided by the root
// of their prior precision.
#pragma once

#include <vector>

#include "kernels/api/systems.hpp"
#include "kernels/cpu/dense.hpp"

namespace aggcast::kernels::cpu {

class MinnesotaDesign {
 public:
  explicit MinnesotaDesign(const BvarBatch& batch) : batch_(batch) {}

  void read(const BvarSystem& system);

  /// The data's row for each column of the three matrices below.
  [[nodiscard]] const std::vector<int>& rows() const { return rows_; }
  /// A row for each lag of each series.
  [[nodiscard]] const Dense& terms() const { return terms_; }
  [[nodiscard]] const Dense& targets() const { return targets_; }
  /// Of each series' least-squares autoregression, and then of the direct series', if there is one.
  [[nodiscard]] const Dense& own_errors() const { return own_errors_; }

  /// The terms for a later row, given the forecasts of the rows before it.
  void terms_at(int row, const double* forecasts, double* terms) const;
  /// What that row's forecast is when every coefficient is at its prior mean.
  [[nodiscard]] double prior_forecast(int series, int row, const double* forecasts) const;

 private:
  struct Prior {
    double shift = 0;       // one of the series' values, from which the others are measured
    double scale = 0;       // 1 / the autoregression's residual deviation; 0 for a constant
    double sum_weight = 0;  // the sum-of-coefficients dummy's value, times `scale`
  };

  [[nodiscard]] const double* column(int index) const {
    return batch_.data.data + index * batch_.data.stride;
  }
  [[nodiscard]] double* means(int series, int lag) const {
    return &means_[(series * (batch_.lags + 1) + lag) * system_.window.seasons];
  }
  [[nodiscard]] double value(int series, int row, const double* forecasts) const;
  void centre_lags(int series, const double* values);
  double autoregress(double* errors);
  void whiten(const Prior& prior, double* lags, std::ptrdiff_t stride, int size) const;

  const BvarBatch& batch_;
  BvarSystem system_;
  std::vector<int> rows_, in_season_;
  std::vector<Prior> priors_;
  Dense terms_, targets_, own_errors_;
  Dense lagged_;  // one series at lags 0 and up
  Buffer means_;
};

}  // namespace aggcast::kernels::cpu
