#pragma once

#include "host/models/factor_scores.hpp"

namespace aggcast {

/// The first `factors` principal components of each window's predictors, balanced by EM.
class PrincipalComponents {
 public:
  struct Settings {
    int factors, em_factors;
    FactorRequests::Needs needs;
  };

  /// One window's.
  struct Of {
    const Window& window;
    std::span<const Column> predictors;
    Row first;
    int rows;                             ///< Without the excluded ones.
    std::span<const double> eigenvalues;  ///< Of the components that exist.
    const kernels::FactorResult& result;
  };

  /// Fails the slots of each window that has none.
  PrincipalComponents(const FitBatch& batch, Settings settings, Task& task, FitSlots& out);

  [[nodiscard]] std::size_t size() const { return asked_.windows.size(); }
  [[nodiscard]] Of operator[](std::size_t index) const;

 private:
  FactorRequests asked_;
  int factors_;
  std::vector<kernels::FactorResult> results_;
  std::vector<double> storage_;
};

}  // namespace aggcast
