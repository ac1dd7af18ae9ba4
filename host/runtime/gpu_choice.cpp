#include "host/runtime/gpu_choice.hpp"

#include <algorithm>
#include <numeric>

#include "host/core/errors.hpp"
#include "host/core/text.hpp"
#include "host/runtime/modules.hpp"
#include "host/runtime/self_check.hpp"

namespace aggcast {
namespace {

using Indices = std::vector<long long>;

Indices parse_list(std::string_view list) {
  Indices indices;
  for (const std::string& item : split(list, ',')) {
    const long long index = to_integer(item).value_or(-1);
    if (index < 0) {
      refuse(
          "--device cuda:{}: {}.\nName GPUs by number, as in cuda:0 or cuda:0,1, or write "
          "cuda:all.",
          list,
          item.empty() ? "a number is missing" : fmt::format("\"{}\" is no GPU's number", item));
    }
    if (std::ranges::count(indices, index) > 0) {
      refuse("--device cuda:{}: GPU {} is named twice.", list, index);
    }
    indices.push_back(index);
  }
  return indices;
}

ChosenGpus open_gpus(const kernels::Backend& backend, const Indices& indices) {
  ChosenGpus chosen;
  for (const long long index : indices) {
    chosen.devices.push_back(
        std::make_unique<Device>(fmt::format("cuda:{}", index), Device::Kind::gpu, backend,
                                 kernels::DeviceRequest{.index = static_cast<int>(index)}));
    chosen.name += fmt::format("{}{}", chosen.name.empty() ? "cuda:" : ",", index);
  }
  return chosen;
}

// cuBLAS promises the same bits only on one architecture with as many multiprocessors.
std::vector<std::string> warn_if_unlike(const kernels::Backend& backend, const Indices& indices) {
  std::vector<std::string> models;
  for (const long long index : indices) {
    kernels::DeviceDescription gpu;
    backend.describe(static_cast<int>(index), &gpu);
    if (std::ranges::count(models, gpu.name) == 0) models.emplace_back(gpu.name);
  }
  if (models.size() < 2) return {};
  return {fmt::format(
      "the GPUs are of different models ({}), which may round differently, so a rerun may differ "
      "in its last digits.\nFor results that repeat to the bit, name GPUs of one model.",
      enumerate(models))};
}

}  // namespace

ChosenGpus require_gpus(std::optional<std::string_view> which, std::optional<int> rank_on_host) {
  Indices indices = which && trim(*which) != "all" ? parse_list(*which) : Indices();
  const Gpus gpus = find_gpus();
  if (gpus.count == 0) {
    refuse(
        "--device cuda: {}.\nUse --device cpu, or auto. `aggcast devices` lists what works here.",
        gpus.module.problem);
  }
  for (const long long index : indices) {
    if (index < gpus.count) continue;
    refuse("--device cuda:{}: there is no GPU {}. This machine has {}, numbered from 0.",
           which.value_or(""), index, plural(gpus.count, "GPU"));
  }
  if (indices.empty()) {
    indices.resize(which || rank_on_host ? gpus.count : 1);
    std::iota(indices.begin(), indices.end(), 0);
  }
  const Indices listed = indices;
  if (rank_on_host) indices = {indices[*rank_on_host % indices.size()]};
  ChosenGpus chosen = open_gpus(*gpus.module.backend, indices);
  chosen.warnings = warn_if_unlike(*gpus.module.backend, listed);
  return chosen;
}

ChosenGpus try_gpu(const Device& cpu, std::optional<int> rank_on_host) {
  const Gpus gpus = find_gpus();
  Indices fast;
  for (int index = 0; index < gpus.count; ++index) {
    kernels::DeviceDescription gpu;  // one that cannot be described fails its check, with a warning
    gpus.module.backend->describe(index, &gpu);
    if (!has_slow_doubles(gpu)) fast.push_back(index);
  }
  if (fast.empty()) return {};
  std::string problem;
  try {
    ChosenGpus chosen =
        open_gpus(*gpus.module.backend, {fast[rank_on_host.value_or(0) % fast.size()]});
    for (const CheckResult& result : compare_devices(*chosen.devices[0], cpu, CheckDepth::quick)) {
      if (!result.passed()) problem = fmt::format("{}: {}", result.name, result.problem);
    }
    if (problem.empty()) return chosen;
  } catch (const Error& error) {
    problem = error.what();
  }
  problem = problem.substr(0, problem.find(".\n"));  // the CPU is the remedy
  return {.warnings = {fmt::format("the GPU failed its check ({}), so the CPU is used. `aggcast "
                                   "devices --check` says more.",
                                   problem)}};
}

}  // namespace aggcast
