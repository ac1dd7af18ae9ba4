// Vector autoregressions, by least squares and under a Minnesota prior, on the CPU only.
// See docs/systems.md.
#pragma once

#include <cstdint>

#include "kernels/api/common.hpp"

namespace aggcast::kernels {

/// Some columns over the rows [first, last], all finite but for the gaps.
struct SystemWindow {
  /// Whether the values in row `target` can be regressed on `lags` rows from `lead` before it.
  [[nodiscard]] bool allows(std::int32_t target, std::int32_t lags, std::int32_t lead = 1) const {
    const std::int32_t newest = target - lead, oldest = newest - lags + 1;
    if (target < first_target || oldest < first) return false;
    for (std::int32_t i = 0; i < gap_count; ++i) {
      if (gaps[i] == target || (gaps[i] >= oldest && gaps[i] <= newest)) return false;
    }
    return true;
  }
  [[nodiscard]] std::int32_t rows(std::int32_t lags, std::int32_t lead = 1) const {
    const std::int32_t earliest = first + lags + lead - 1;
    const std::int32_t from = earliest > first_target ? earliest : first_target;
    if (gap_count == 0) return from <= last ? last - from + 1 : 0;
    std::int32_t allowed = 0;
    for (std::int32_t row = from; row <= last; ++row) allowed += allows(row, lags, lead) ? 1 : 0;
    return allowed;
  }
  [[nodiscard]] std::int32_t dates() const { return last - first + 1; }

  const std::int32_t* columns = nullptr;
  std::int32_t size = 0;
  std::int32_t first = 0, last = 0;
  std::int32_t first_target = 0;  ///< Earlier rows serve as lags only.
  const std::int32_t* gaps =
      nullptr;  ///< Rows with a missing value, none of them a forecast's lag.
  std::int32_t gap_count = 0;
  std::int32_t steps = 1;    ///< The equations are run forward this often.
  std::int32_t seasons = 1;  ///< Rows this far apart share an intercept.
};

struct SystemPaths {
  double* forecasts = nullptr;  ///< Step by step, a value for each series.
  /// Optional. Series by series, a value for each date; those outside the regression are left
  /// alone.
  double* residuals = nullptr;
};

enum class VarOrder : std::uint8_t { aic, bic, hq, fixed };

struct VarSystem {
  SystemWindow window;
  std::int32_t lead = 1;  ///< Above 1, there is one step: a direct forecast.
  VarOrder order = VarOrder::fixed;
  std::int32_t lags = 0;  ///< For a criterion, the most that it may try.
  /// A criterion tries no order above 1 that has fewer rows than this for each coefficient.
  std::int32_t rows_per_coefficient = 1;
};

/// A system that extends the one before it by later rows reuses its work, to the same bits.
struct VarBatch {
  Matrix data;
  const VarSystem* systems = nullptr;
  std::int64_t count = 0;
  Monitor monitor;  ///< Counts systems.
};

struct VarFit {
  SystemPaths paths;
  /// Optional, for each series: 1 if a constant and the series before it span it. Its lags are then
  /// no regressors and the criteria leave it out, but it has an equation.
  std::uint8_t* spanned = nullptr;
  /// Optional, without seasons. A value for each equation: of the intercept, then of each series
  /// at the first lag, and so on.
  double* coefficients = nullptr;
  std::int32_t lags = 0, rows = 0;
  std::int32_t needed_rows = 0;  ///< If that is more than `rows`, nothing was fitted.
};

struct VarResult {
  VarFit* fits = nullptr;
};

inline constexpr double kMatchTightness = 0, kTightest = 1e-4, kLoosest = 100;
inline constexpr std::int32_t kNoDirectSeries = -1;

/// It has more rows than lags and seasons together.
struct BvarSystem {
  SystemWindow window;
  const std::uint8_t* random_walk = nullptr;  ///< For each series; otherwise white noise.
  /// For matching: series by series, the weight of its error in the aggregate's on each date. A
  /// date on which one is NaN does not count.
  const double* weights = nullptr;
  /// The column whose autoregression that aggregate error must match in mean square. Without one,
  /// the series' own autoregressions are aggregated.
  std::int32_t direct = kNoDirectSeries;
};

/// Neighbours that differ only in their `weights` and `steps` share most of their work.
struct BvarBatch {
  Matrix data;
  const BvarSystem* systems = nullptr;
  std::int64_t count = 0;
  std::int32_t lags = 1;
  double tightness = kMatchTightness;
  /// The prior on a random walk's sum of coefficients is this many times looser; 0 for none.
  double sum_looseness = 0;
  Monitor monitor;  ///< Counts systems.
};

struct BvarFit {
  SystemPaths paths;
  double tightness = 0;
  /// When matching, the aggregate's mean squared error over the one to match. NaN if no date
  /// counts.
  double relative_error = 1;
};

struct BvarResult {
  BvarFit* fits = nullptr;
};

}  // namespace aggcast::kernels
