// The misspecification tests of general-to-specific selection. A search steps back one column at a
// time, so each test keeps its decomposition from one model to the next.
#pragma once

#include "kernels/api/gets.hpp"
#include "kernels/cpu/gets_columns.hpp"

namespace aggcast::kernels::cpu {

class GetsDiagnostics {
 public:
  GetsDiagnostics(const GetsSettings& settings, const GetsColumns& columns)
      : settings_(settings), columns_(columns) {}

  /// Starts a fit. The general model sets each test's level, and so passes.
  void start(std::span<const int> general);
  /// Stops at the first test that fails.
  bool passes(std::span<const int> members);

  /// Of the latest model, if it passed.
  [[nodiscard]] double rss() const { return rss_; }
  [[nodiscard]] PValues p_values() const;

 private:
  [[nodiscard]] const double* residuals() const { return &lagged_[columns_.rows()]; }
  void set_residuals();
  double log_p(Diagnostic diagnostic, std::span<const int> members);
  [[nodiscard]] double normality() const;
  double arch();
  double autocorrelation();
  double stability(std::span<const int> members);
  double heteroskedasticity(std::span<const int> members);

  const GetsSettings& settings_;
  const GetsColumns& columns_;
  GrowingQr model_, early_, variance_, arch_;
  Buffer lagged_;  // as many zeros as rows, then the residuals
  Buffer squared_, scratch_;
  double rss_ = 0;
  PValues log_levels_{}, log_ps_{};
  /// The test that failed last goes first, as it is likely to fail again. No result depends on it.
  std::array<int, kDiagnostics> order_ = {0, 1, 2, 3, 4};
};

}  // namespace aggcast::kernels::cpu
