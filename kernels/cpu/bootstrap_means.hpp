// Every resample's mean of every column, computed once for all of a test's steps.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/cpu/bootstrap_draws.hpp"
#include "kernels/cpu/buffer.hpp"
#include "kernels/cpu/device.hpp"
#include "kernels/math/guarded.hpp"

namespace aggcast::kernels::cpu {

/// One number for each resample of a tile.
using TileValues = std::array<Lanes, kResampleRegisters>;

class ResampleMeans {
 public:
  /// The monitor counts each resample here, and again in `for_each_run`.
  ResampleMeans(const Device& device, const Matrix& data, const Resampling& resampling,
                const Monitor& monitor);

  /// The columns, with padding.
  [[nodiscard]] std::int64_t stride() const { return stride_; }
  /// `kResampleTile` means of a column, from resample `first` on. Those past the last resample are
  /// 0.
  [[nodiscard]] double* of(int first, int column) const {
    return &means_[first * stride_ + std::int64_t{column} * kResampleTile];
  }

  /// Element `i * stride() + j`, for j < i, is the sum over resamples of (z[i] - z[j])^2.
  [[nodiscard]] Buffer spreads() const;

  /// Calls `work(first, end)` on all threads, for runs of resamples that start on a tile.
  template <class Work>
  void for_each_run(const Work& work) const {
    for_each_task(device_, (resamples_ + kRun - 1) / kRun, [&](std::int64_t run) {
      const int first = static_cast<int>(run) * kRun, end = std::min(first + kRun, resamples_);
      work(first, end);
      if (!monitor_.finished(end - first)) throw Cancelled();
    });
  }

 private:
  static constexpr int kRun = 256;

  const Device& device_;
  const Monitor& monitor_;
  int resamples_, width_;
  std::int64_t stride_;
  Buffer means_;
};

}  // namespace aggcast::kernels::cpu
