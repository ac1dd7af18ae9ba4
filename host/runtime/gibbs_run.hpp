// One call of the Gibbs kernel, and the arrays that it reads and writes.
#pragma once

#include <span>
#include <vector>

#include "host/runtime/device.hpp"
#include "kernels/api/gibbs.hpp"

namespace aggcast {

struct GibbsRun {
  /// Keeps a copy of `series`, which starts at period 0, and returns `chain` pointed at it.
  kernels::GibbsChain on_series(std::span<const double> series, kernels::GibbsChain chain);
  void run(const Device& device, kernels::Monitor monitor = {});
  [[nodiscard]] std::int64_t sweeps() const;

  [[nodiscard]] std::span<const double> trace(std::size_t chain, int quantity) const;
  /// From period 1 to the chain's last.
  [[nodiscard]] std::span<const double> path(std::size_t chain, int which) const;

  kernels::GibbsSettings settings;
  int quantities = 0;
  bool wants_paths = false;
  std::vector<double> values;
  std::vector<kernels::GibbsChain> chains;

  std::vector<double> traces, paths;
  int path_stride = 0;
};

}  // namespace aggcast
