// Monte Carlo experiments with a selector.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include <aggcast/aggcast.hpp>

namespace aggcast::test {

// Independent standard normal columns, and a target that is one more. The normality test would
// notice `Noise`.
class Experiment {
 public:
  Experiment(int rows, int candidates, int runs)
      : rows_(rows),
        candidates_(candidates),
        runs_(runs),
        x_(rows * candidates * runs),
        y_(rows * runs) {
    std::mt19937_64 engine(rows + candidates);
    const auto uniform = [&] { return (static_cast<double>(engine() >> 11U) + 0.5) * 0x1p-53; };
    const auto normal = [&] {
      const double radius = std::sqrt(-2 * std::log(uniform()));
      return radius * std::cos(2 * std::numbers::pi * uniform());
    };
    std::ranges::generate(x_, normal);
    std::ranges::generate(y_, normal);
  }

  // `change(y, x, row)`, where x points to the row's candidates.
  template <class Change>
  void plant(Change change) {
    for (int i = 0; i < rows_ * runs_; ++i) change(y_[i], &x_[i * candidates_], i % rows_);
  }

  [[nodiscard]] Selection fit(const std::string& model, const SelectOptions& options = {}) const {
    return select(Context(), ArrayView::row_major(x_.data(), rows_, candidates_, runs_),
                  ArrayView::row_major(y_.data(), rows_, 1, runs_), model, options);
  }

 private:
  int rows_, candidates_, runs_;
  std::vector<double> x_, y_;
};

// Of the coefficients in [first, end), over all runs.
inline double share_kept(ArrayView coefficients, int first, int end) {
  double kept = 0;
  for (int run = 0; run < coefficients.items; ++run) {
    for (int j = first; j < end; ++j) kept += coefficients(j, 0, run) != 0 ? 1 : 0;
  }
  return kept / (end - first) / coefficients.items;
}

}  // namespace aggcast::test
