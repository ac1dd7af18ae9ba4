// The four predictors of Brüggemann and Lütkepohl (2011), on simulated samples.
#pragma once

#include <array>
#include <vector>

#include "host/runtime/compute.hpp"

namespace aggcast::bruggemann {

inline constexpr int kMostLags = 4;
inline constexpr std::array kHorizons = {1, 2, 4};
inline constexpr std::array kCriteria = {"AIC", "SC"};
/// The first is the benchmark.
inline constexpr std::array kPredictors = {"ar", "o", "mult", "uni"};

/// Samples of an aggregate, its components and their weights, each `kHorizons.back()` dates longer
/// than what is estimated on.
class Samples {
 public:
  Samples(int samples, int parts, int length);

  [[nodiscard]] int size() const { return samples_; }
  [[nodiscard]] int parts() const { return parts_; }
  [[nodiscard]] int length() const { return length_; }
  [[nodiscard]] int dates() const { return length_ + kHorizons.back(); }

  /// The aggregate's column. The components follow it, and then their weights.
  [[nodiscard]] int first_column(int sample) const { return sample * (1 + 2 * parts_); }
  [[nodiscard]] kernels::Matrix matrix() const;
  double* components(int sample) { return &values_[(first_column(sample) + 1) * dates()]; }
  double* weights(int sample) { return components(sample) + parts_ * dates(); }
  /// Sets the last weight and the aggregate, from the rest.
  void complete(int sample);

 private:
  int samples_, parts_, length_;
  std::vector<double> values_;
};

/// By predictor, horizon and criterion. NaN where a VAR is too wide for the sample.
using Errors = std::array<std::array<std::array<double, kCriteria.size()>, kHorizons.size()>,
                          kPredictors.size()>;

/// Each sample's forecast errors. The weights of the first date ahead are known.
std::vector<Errors> forecast_errors(const Compute& compute, const Samples& samples, Task& task);

/// How many systems that fits for one sample.
inline int fits_per_sample(int parts) {
  return static_cast<int>(kCriteria.size()) * (4 + 2 * parts);
}

}  // namespace aggcast::bruggemann
