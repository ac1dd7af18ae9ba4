// Gibbs samplers of two state-space models. See docs/bayes.md. Every array lies on the host.
#pragma once

#include <cstdint>

#include "kernels/api/common.hpp"

namespace aggcast::kernels {

enum class GibbsModel : std::int32_t { tvp, ucsv };

/// What a chain can record of each draw. States are those of its last period, unless named.
namespace tvp {
enum Quantity : std::int32_t {
  intercept,
  slope,
  noise_variance,
  intercept_step_variance,
  slope_step_variance,
  noise_squares,  ///< These three are the sums from which the variances were drawn.
  intercept_step_squares,
  slope_step_squares,
  quantities
};
}  // namespace tvp

namespace ucsv {
enum Quantity : std::int32_t {
  trend,
  expected_trend,  ///< Given the draw's variances.
  noise_log_variance,
  trend_log_variance,
  noise_step_variance,  ///< Of the log variance's steps, as is the next.
  trend_step_variance,
  noise_step_squares,
  trend_step_squares,
  initial_noise_log_variance,
  initial_trend_log_variance,
  first_noise_log_variance,
  first_trend_log_variance,
  quantities
};
}  // namespace ucsv

/// The means over a chain's draws that it can give for each period: the one-step prediction, and
/// then each state and its square. The states are the intercept and the slope, or the trend, the
/// noise's log variance and the trend's.
inline constexpr int kGibbsPaths = 7;

struct GibbsSettings {
  GibbsModel model = GibbsModel::ucsv;
  std::int32_t burn = 0, draws = 0;
  /// The variances' inverse gamma priors, in the order of the model's quantities.
  double prior_shape = 0, prior_scales[3] = {};
  double initial_variance = 0;  ///< Of the first coefficients, or of the initial log variances.
  /// The rest is for `ucsv`.
  bool single_site = false;
  /// How many of these stay where they start: the trend's initial log variance, the noise's, and
  /// the trend's step variance. Chib's reduced runs hold one more each.
  std::int32_t held = 0;
};

struct GibbsChain {
  /// Period t is `values[first + t]`, from 1 to `periods`. Period 0 is only the lag of period 1.
  std::int64_t first = 0;
  std::int32_t periods = 0;
  std::uint64_t stream = 0;
  double variances[3] = {};  ///< Where they start.
  /// For `ucsv`, the initial states' priors. The log variances start flat at their prior means.
  double log_variances[2] = {};
  double trend_mean = 0, trend_variance = 0;
};

/// A chain's bits depend on the settings and its own fields alone, and are the same on every back
/// end. Neighbours run together, so it is quickest to order chains by their periods.
struct GibbsBatch {
  GibbsSettings settings;
  const double* values = nullptr;  ///< NaN is missing. Each chain has two usable periods or more.
  std::int64_t value_count = 0;
  const GibbsChain* chains = nullptr;
  std::int64_t chain_count = 0;
  Monitor monitor;  ///< Counts each chain's sweeps.
};

struct GibbsResult {
  double* traces = nullptr;     ///< By chain, then by quantity, then by draw.
  std::int32_t quantities = 0;  ///< The model's first so many.
  /// Optional. By chain, then `kGibbsPaths`, then by period from 1. Other entries become 0.
  double* paths = nullptr;
  std::int64_t path_stride = 0;  ///< At least the most periods of any chain.
};

}  // namespace aggcast::kernels
