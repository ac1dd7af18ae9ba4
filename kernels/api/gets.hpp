// General-to-specific selection, on the CPU only. See docs/gets.md.
//
// A fit has at least `kept + 3` rows, and may have far more terms.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/api/regression.hpp"

namespace aggcast::kernels {

/// More are searched in blocks, however many the rows: a full search takes time of the order of
/// their cube.
inline constexpr int kMostGetsCandidatesAtOnce = 80;

struct GetsSettings {
  double level = 0;
  bool impulses = false;        ///< A dummy for each row is a candidate too.
  double diagnostic_level = 0;  ///< Of all the tests together; 0 runs none.
  std::int32_t ar_lags = 0, arch_lags = 0;
  double chow_share = 0;  ///< Of the rows, on which the stability test estimates.
  double block_from = 0;  ///< Blocks are searched if the columns exceed this share of the rows.
  std::int32_t block_size = 0, rounds = 0;  ///< Of the block search; 1 or more.
};

struct GetsBatch {
  RegressionBatch regressions;
  GetsSettings settings;
};

enum class Diagnostic : std::int32_t {
  normality,
  arch,
  autocorrelation,
  stability,
  heteroskedasticity
};
inline constexpr int kDiagnostics = 5;
/// By `Diagnostic`. NaN where one was not run.
using PValues = std::array<double, kDiagnostics>;

struct GetsFit {
  double criterion = 0;          ///< BIC. NaN for a constant target.
  std::int64_t evaluations = 0;  ///< The models that deletions led to.
  std::int32_t terminals = 0;
  std::int32_t rounds = 0;  ///< Of the block search; 0 if there was none.
  PValues general{}, chosen{};
};

struct GetsResult {
  /// The coefficients are required. Impulses count in the RSS, and are 0 in the forecast.
  Equations equations;
  GetsFit* fits = nullptr;
  /// With impulses: that of fit i's row t has its coefficient at `i * impulse_stride + t - first`.
  /// Only the chosen ones are written.
  double* impulses = nullptr;
  std::int64_t impulse_stride = 0;
};

}  // namespace aggcast::kernels
