// What the multi-horizon tests share: pairs of models, prepared for the kernel.
#pragma once

#include <utility>

#include "host/comparison/resampler.hpp"
#include "host/comparison/test_size.hpp"

namespace aggcast::comparison {

inline constexpr int kUsualPathBlock = 3;

using ModelPair = std::pair<int, int>;

/// Laid out as a `kernels::PathBatch`, with each pair's first loss less its second.
struct PathGaps {
  Columns data;
  std::vector<double> statistics;  ///< By cell.
  /// By column. Under the uniform statistic the flags cover the horizons up to its own.
  struct Facts {
    double mean;
    bool varies, is_zero;
    bool has_constant;  ///< Its statistic is infinite, but 0 in every resample.
  };
  std::vector<Facts> facts;
};

class PathLosses {
 public:
  PathLosses(const Resampler& resampler, std::span<const Columns> losses, PathStatistic statistic,
             int usual_resamples);

  [[nodiscard]] int horizons() const { return count(means_); }
  [[nodiscard]] int resamples() const { return resampling_.resamples; }
  /// A model's mean loss over the horizons up to k, at each origin.
  [[nodiscard]] Series mean_losses(int k, int model) const { return means_[k][model]; }
  [[nodiscard]] PathGaps gaps(std::span<const ModelPair> pairs) const;

  /// Runs the kernel, with the rest of `batch` filled in.
  void resample(const PathGaps& gaps, kernels::PathBatch batch,
                const kernels::PathResult& result) const;
  /// With the block length, and a note if the losses depend on their past for longer than the
  /// statistic allows.
  [[nodiscard]] Verdict verdict(double statistic, double p_value, double estimate) const;

 private:
  const Device& device_;
  std::span<const Columns> losses_;
  std::vector<Columns> means_;
  bool uniform_;
  std::vector<double> kernel_;
  kernels::Resampling resampling_;
  int automatic_block_;
};

/// Of `PathLosses`, and of its kernel with so many resamples.
Need need_of_path_resamples(const TestSize& size, double resamples);

}  // namespace aggcast::comparison
