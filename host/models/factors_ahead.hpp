// `factor(x_ahead=true)`. A factor is a weighted sum of the predictors, so its value at a later
// date follows from theirs.
#pragma once

#include "host/models/model.hpp"

namespace aggcast {

/// A batch's windows without the predictors that have a gap, which can be given no forecast.
class CompleteWindows {
 public:
  CompleteWindows(const FitBatch& batch, FitSlots& out);

  [[nodiscard]] std::span<const Window> windows() const { return windows_; }

 private:
  std::vector<Window> windows_;
  std::vector<std::vector<Column>> predictors_;
};

/// The principal components of `predictors`, on the rows from `first` to the window's origin.
struct FactorsOf {
  const Window* window;
  std::span<const Column> predictors;
  Row first;
  int factors;
  const double* scores;  ///< One factor after another, without the excluded rows.
};

/// Turns the terms in the factors, of the window's `FittedEquation`, into terms in the predictors.
void restate_in_predictors(const View& view, const FactorsOf& of, FitSlots& out);

}  // namespace aggcast
