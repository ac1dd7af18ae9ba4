// Which GPUs `--device` means.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/runtime/device.hpp"

namespace aggcast {

struct ChosenGpus {
  std::vector<std::unique_ptr<Device>> devices;
  std::string name;  ///< Such as `cuda:0,1`.
  std::vector<std::string> warnings;
};

/// `which` follows `cuda:`. A rank gets one of the list, or of all if there is none.
/// @throws InputError for a bad list, or a GPU that is not there.
ChosenGpus require_gpus(std::optional<std::string_view> which, std::optional<int> rank_on_host);

/// Whether doubles are so slow on it that a few cores do better (docs/gpu-costs.md).
inline bool has_slow_doubles(const kernels::DeviceDescription& gpu) {
  return gpu.floats_per_double >= 16;
}

/// For `auto`: one GPU that has fast doubles and agrees with `cpu`, or else none.
ChosenGpus try_gpu(const Device& cpu, std::optional<int> rank_on_host);

}  // namespace aggcast
