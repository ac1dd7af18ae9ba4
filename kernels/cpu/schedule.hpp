// Puts a batch's fits in the order that running sums need, and spreads them over the threads.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "kernels/cpu/centred_rows.hpp"
#include "kernels/cpu/device.hpp"

namespace aggcast::kernels::cpu {

/// Hands one thread its fits, in order of their last row, and reports them once done.
class FitQueue {
 public:
  virtual ~FitQueue() = default;
  /// Indices into the batch; empty at the end. @throws Cancelled if the monitor says so.
  virtual std::span<const std::int64_t> next() = 0;
  /// About how many fits are still to come.
  [[nodiscard]] virtual std::int64_t expected() const = 0;
};

/// Whether a design's whole Gram matrix fits in a thread's cache of columns.
bool gram_fits(const Device& device, int terms);

/// Calls `work` for runs of fits that share a design, a mask and an anchor, on all threads.
/// A run is cut into stretches of about `grain` fits or more: each call pays for its own first Gram
/// matrix, which takes as long as dozens of ordinary fits.
void for_each_run(const Device& device, const RegressionBatch& batch,
                  const std::function<void(const CentredRows&, FitQueue&)>& work,
                  std::size_t grain = 16);

}  // namespace aggcast::kernels::cpu
