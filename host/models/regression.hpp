// Turns windows into the kernels' regressions: which terms, on which rows.
#pragma once

#include <map>
#include <tuple>

#include "host/models/regression_settings.hpp"
#include "host/models/seen_seasons.hpp"

namespace aggcast {

/// One equation of a window, and the slots that it serves.
struct Equation {
  const Window* window;
  int lead;
  int first_step, steps;  ///< Positions in the window's steps: one, or all if it is iterated.
  int lags = 0, rows = 0;

  [[nodiscard]] int slot(int k) const { return window->first_slot + first_step + k; }
};

inline constexpr const char* kConstantNote =
    "these predictors are set aside wherever they are empty or constant in the window: {}.";

class RegressionPlan {
 public:
  RegressionPlan(const View& view, const RegressionSettings& settings)
      : view_(view), settings_(settings) {}

  /// Adds the equation, or says why it cannot be fitted.
  std::optional<Fault> add(Equation equation, int rows_per_coefficient = 1);
  /// Adds those that can be fitted, and gives the others' slots their fault.
  void add_all(std::span<const Equation> equations, FitSlots& out);

  [[nodiscard]] const Regressions& regressions() const { return regressions_; }
  /// One for each of the regressions' fits.
  [[nodiscard]] const std::vector<Equation>& equations() const { return equations_; }

  /// The lag of a predictor's first term in the equations of `target`.
  [[nodiscard]] int first_lag(Column target, Column predictor) const;

  /// The key of each fit's random numbers.
  [[nodiscard]] std::vector<std::uint64_t> streams() const;

  /// Nothing where no season can be unseen.
  [[nodiscard]] std::optional<SeenSeasons> seen_seasons(std::size_t fit) const;

  /// Fills the fits' slots with their forecasts, iterated if need be, and what else the batch
  /// wants. Iterating, x_ahead and residuals need the coefficients.
  void write(const EquationArrays& results, const FitBatch& batch, FitSlots& out) const;

 private:
  struct Predictors {
    std::vector<Column> columns;  // those without a gap in the window, the kept ones first
    int kept = 0;
    Row first_row = 0;  // where they all have a value
    int version = 0;    // changes with `columns`
  };
  struct Mask {
    int index;
    std::vector<int> allowed_before;
  };

  void find_predictors(const Window& window);
  void drop_duplicates(Row last, std::vector<Column>& columns);
  void drop_spanned(Row last, std::vector<Column>& columns);
  int design_of(Column target, int lags, int ahead);
  [[nodiscard]] int predictors_depth(Column target) const;
  const Mask& mask_of(Column target, int lead, int lags, int depth);
  [[nodiscard]] std::vector<double> iterate(std::size_t fit, const EquationArrays& results) const;
  [[nodiscard]] bool is_explosive(std::size_t fit, const EquationArrays& results) const;
  [[nodiscard]] Residuals residuals(std::size_t fit, const EquationArrays& results) const;

  const View& view_;
  RegressionSettings settings_;
  Regressions regressions_;
  std::vector<Equation> equations_;

  const Window* current_ = nullptr;
  Predictors predictors_;
  std::set<Column> with_gaps_, constant_, spanned_;
  std::set<std::pair<Column, Column>> repeated_;  // with the one that each repeats
  std::map<std::tuple<int, Column, int, int>, int> designs_by_request_;
  std::map<std::vector<std::pair<int, int>>, int> designs_by_terms_;
  std::map<std::tuple<Column, int, int, int>, Mask> masks_;
};

}  // namespace aggcast
