// Gives the program the emulated back end as its GPU.
#include <cstdio>
#include <cstdlib>
#include <cuda_counts.hpp>
#include <cuda_emulator.hpp>
#include <iostream>

#include "host/core/text.hpp"
#include "host/runtime/modules.hpp"

namespace aggcast {
namespace {

using cuda_emulator::device_count;
using cuda_emulator::devices;

void print_usage() {
  for (int index = 0; index < device_count; ++index) {
    const cuda_emulator::Device& gpu = devices.at(index);
    std::fprintf(stderr, "emulated GPU %d: context=%d launches=%zu peak=%zu leaked=%zu\n", index,
                 gpu.has_context ? 1 : 0, gpu.launches, gpu.memory.peak, gpu.memory.used);
  }
}

// AGGCAST_TEST_GPUS lists each GPU's bytes of memory, after `w` for a workstation card. The program
// then ends by printing their use.
bool install_gpus() {
  const char* list = std::getenv("AGGCAST_TEST_GPUS");
  if (list == nullptr) return false;
  device_count = 0;
  for (const std::string& bytes : split(list, ',')) {
    cuda_emulator::Device& gpu = devices.at(device_count++);
    const bool is_workstation = bytes.starts_with('w');
    if (is_workstation) gpu.floats_per_double = 64;
    gpu.memory.capacity = to_integer(bytes.substr(is_workstation ? 1 : 0)).value();
  }
  return std::atexit(print_usage) == 0;
}

// A kernel is named by its distance from `aggcast_backend`, for `nm` to look up.
void print_counts() {
  const cuda_emulator::Counts& all = *cuda_emulator::counts;
  std::cerr << "emulated host: library_calls=" << all.library_calls
            << " allocations=" << all.allocations << " uploads=" << all.uploads.calls
            << " uploaded=" << all.uploads.bytes << " downloads=" << all.downloads.calls
            << " downloaded=" << all.downloads.bytes << " synchronisations=" << all.synchronisations
            << '\n';
  for (const auto& [kernel, own] : all.kernels) {
    std::cerr << "emulated kernel: place="
              << reinterpret_cast<std::intptr_t>(kernel) -
                     reinterpret_cast<std::intptr_t>(&aggcast_backend)
              << " launches=" << own.launches << " threads=" << own.threads
              << " shared_bytes=" << own.shared_bytes << " barriers=" << own.barriers
              << " accesses=" << own.accesses << " lanes=" << own.lanes
              << " sectors=" << own.sectors << " least_sectors=" << own.least_sectors
              << " passes=" << own.passes << " least_passes=" << own.least_passes << '\n';
  }
}

// With AGGCAST_TEST_COUNTS set, the program ends by printing what its GPUs did.
bool start_counting() {
  if (std::getenv("AGGCAST_TEST_COUNTS") == nullptr) return false;
  static cuda_emulator::Counts counts;
  cuda_emulator::counts = &counts;
  return std::atexit(print_counts) == 0;
}

}  // namespace

// With AGGCAST_TEST_FAULTY_GPU set, boosting is slightly wrong, as on a GPU that `auto` must avoid.
Module load_cuda_module() {
  [[maybe_unused]] static const bool installed = install_gpus(), counting = start_counting();
  if (std::getenv("AGGCAST_TEST_FAULTY_GPU") == nullptr) return {aggcast_backend()};
  static kernels::Backend faulty = *aggcast_backend();
  faulty.boost = [](kernels::Device* device, const kernels::BoostBatch* batch,
                    const kernels::BoostResult* result) {
    const kernels::Status status = aggcast_backend()->boost(device, batch, result);
    result->equations.forecast[0] += 1e-6;
    return status;
  };
  return {&faulty};
}

}  // namespace aggcast
