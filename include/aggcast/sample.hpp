// The Gibbs samplers, on a caller's own series. See docs/bayes.md.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <aggcast/array_view.hpp>
#include <aggcast/context.hpp>

namespace aggcast {

struct PosteriorData;

struct SampleOptions {
  int horizon = 1;                 ///< Forecast steps 1 to this.
  int periods_per_year = 12;       ///< It sets the default `smoothing` of `ucsv`.
  bool keep_draws = false;         ///< Otherwise draws are summarised and dropped.
  std::uint64_t first_stream = 0;  ///< Item i draws from the random stream `first_stream + i`.
};

/// One fit for each series of each item, in the series' own units. Every array has a column for
/// each series and the input's batch axis, lies where the input does, and lasts as long as any copy
/// of this object. docs/bayes.md lists the names; an unknown one throws InputError.
template <class View>
class AGGCAST_API BasicPosterior {
 public:
  /// A row for each step.
  [[nodiscard]] View forecasts() const;
  /// One row: a posterior mean, a diagnostic such as `rhat` or `ess`, or `log_evidence`.
  [[nodiscard]] View detail(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> detail_names() const;

  /// These three have the input's rows, and NaN in those that only give a lag or the priors.
  /// A state's posterior mean and standard deviation, given the whole series.
  [[nodiscard]] View smoothed(std::string_view state) const;
  [[nodiscard]] View smoothed_deviation(std::string_view state) const;
  /// Errors one step ahead.
  [[nodiscard]] View residuals() const;

  /// These two have a row for each draw, chain by chain, and need `keep_draws`.
  /// A parameter, or a state in the last period.
  [[nodiscard]] View draws(std::string_view name) const;
  /// The series `step` periods on, from 1. A row is the same path at every step.
  [[nodiscard]] View predictive(int step) const;

  /// Series that could not be fitted, whose results are NaN, and chains that mixed poorly.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

 private:
  friend struct Handles;
  explicit BasicPosterior(std::shared_ptr<const PosteriorData> data);

  std::shared_ptr<const PosteriorData> data_;
};

using Posterior = BasicPosterior<ArrayView>;
using DevicePosterior = BasicPosterior<DeviceArrayView>;

/// Fits `tvp` or `ucsv` to each column of `y`, as in `sample(context, y, "ucsv(chains=4)")`. Rows
/// are periods, oldest first, and NaN is a missing value. Cutting a batch changes no result.
/// @throws InputError for an infinite value, another model, or if no series can be fitted.
[[nodiscard]] AGGCAST_API Posterior sample(const Context& context, ArrayView y,
                                           std::string_view model,
                                           const SampleOptions& options = {});

/// The same on the context's GPU. Whatever writes the array must have finished.
/// @throws InputError also if the context's device is not a GPU.
[[nodiscard]] AGGCAST_API DevicePosterior sample(const Context& context, DeviceArrayView y,
                                                 std::string_view model,
                                                 const SampleOptions& options = {});

}  // namespace aggcast
