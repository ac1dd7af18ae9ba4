// Compares two devices on the kernels that both have: `devices --check`, and the gate for `auto`.
#pragma once

#include <string>
#include <vector>

#include "host/runtime/device.hpp"

namespace aggcast {

enum class CheckDepth { quick, full };

struct CheckResult {
  std::string name;
  double difference = 0;  ///< The largest, on data of unit scale.
  /// Whether running each item alone changed no bit. Only the full check tries.
  bool same_bits = true;
  std::string problem;

  [[nodiscard]] bool passed() const { return problem.empty(); }
};

/// Includes answers known from R, so that it also means something when both are one device.
std::vector<CheckResult> compare_devices(const Device& device, const Device& reference,
                                         CheckDepth depth);

}  // namespace aggcast
