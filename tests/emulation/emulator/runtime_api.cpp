#include <climits>
#include <cstdio>
#include <cstring>
#include <string_view>
#include <utility>

#include "cuda_counts.hpp"
#include "cuda_runtime.h"
#include "library.hpp"

using namespace cuda_emulator;

namespace {

// Misuse aborts, so this is only ever an error that a correct program can meet.
thread_local cudaError_t pending_error = cudaSuccess;

Device& device_numbered(int index) {
  require(index >= 0 && index < device_count, "no such device");
  return devices.at(index);
}

cudaError_t sticky_error() {
  return current_device().has_faulted ? pending_error = cudaErrorLaunchTimeout : cudaSuccess;
}

int get_context(void** current) {
  *current = context;
  return 0;
}

int set_context(void* wanted) {
  context = static_cast<Device*>(wanted);
  return 0;
}

}  // namespace

bool cuda_emulator::accepts_launch() {
  Device& device = current_device();
  if (device.launches++ < device.failing_launch) return true;
  if (device.launch_error != cudaErrorLaunchTimeout || std::exchange(device.has_faulted, true)) {
    pending_error = static_cast<cudaError_t>(device.launch_error);
  }
  return false;
}

cudaError_t cudaGetLastError() { return std::exchange(pending_error, cudaSuccess); }

// Work finishes before each call returns.
cudaError_t cudaDeviceSynchronize() {
  const auto turn = take_turn();
  if (counts != nullptr) ++counts->synchronisations;
  return sticky_error();
}

cudaError_t cudaSetDevice(int device) {
  const auto turn = take_turn();
  Device& wanted = device_numbered(device);
  const bool is_full = wanted.memory.taken_unseen >= wanted.memory.capacity;
  if (!wanted.has_context && is_full) return pending_error = cudaErrorMemoryAllocation;
  make_current(wanted);
  return cudaSuccess;
}

cudaError_t cudaGetDevice(int* device) {
  *device = context != nullptr ? index_of(*context) : 0;
  return cudaSuccess;
}

cudaError_t cudaGetDriverEntryPointByVersion(const char* name, void** function,
                                             unsigned /*version*/, unsigned long long /*flags*/,
                                             void* /*found*/) {
  const std::string_view wanted = name;
  *function = wanted == "cuCtxGetCurrent"   ? reinterpret_cast<void*>(get_context)
              : wanted == "cuCtxSetCurrent" ? reinterpret_cast<void*>(set_context)
                                            : nullptr;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
  const Device& described = device_numbered(device);
  std::snprintf(properties->name, sizeof properties->name, "%s", described.name);
  properties->totalGlobalMem = described.memory.capacity;
  return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr /*attribute*/, int device) {
  *value = device_numbered(device).floats_per_double;
  return cudaSuccess;
}

cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
  const auto turn = take_turn();
  const DeviceMemory& memory = current_device().memory;
  *total = memory.capacity;
  *free = memory.capacity - memory.used;
  return sticky_error();
}

cudaError_t cudaPointerGetAttributes(cudaPointerAttributes* attributes, const void* pointer) {
  const Device* owner = owner_of(pointer);
  *attributes = owner != nullptr ? cudaPointerAttributes{cudaMemoryTypeDevice, index_of(*owner),
                                                         const_cast<void*>(pointer)}
                                 : cudaPointerAttributes{cudaMemoryTypeUnregistered, -2, nullptr};
  return cudaSuccess;
}

cudaError_t cudaMalloc(void** pointer, size_t bytes) {
  if (sticky_error() != cudaSuccess) return pending_error;
  *pointer = allocate_device(bytes);
  return *pointer != nullptr ? cudaSuccess : pending_error = cudaErrorMemoryAllocation;
}

cudaError_t cudaFree(void* pointer) {
  if (pointer == nullptr) return cudaSuccess;
  free_device(pointer);
  return sticky_error();
}

cudaError_t cudaMemcpy(void* target, const void* source, size_t bytes, cudaMemcpyKind kind) {
  return cudaMemcpy2D(target, bytes, source, bytes, bytes, 1, kind);
}

cudaError_t cudaMemcpy2D(void* target, size_t target_pitch, const void* source, size_t source_pitch,
                         size_t width, size_t height, cudaMemcpyKind kind) {
  require(width <= target_pitch && width <= source_pitch, "a pitch is below the width");
  require(target_pitch <= INT_MAX && source_pitch <= INT_MAX, "a pitch is above the limit");
  if (width == 0 || sticky_error() != cudaSuccess) return sticky_error();
  const DevicePagesOpen pages;
  if (counts != nullptr && kind != cudaMemcpyDeviceToDevice) {
    Transfers& transfers = kind == cudaMemcpyHostToDevice ? counts->uploads : counts->downloads;
    ++transfers.calls;
    transfers.bytes += static_cast<std::int64_t>(width * height);
  }
  for (size_t line = 0; line < height; ++line) {
    char* to = static_cast<char*>(target) + line * target_pitch;
    const char* from = static_cast<const char*>(source) + line * source_pitch;
    if (kind == cudaMemcpyHostToDevice) {
      require_host("cudaMemcpy source", from);
    } else {
      require_device("cudaMemcpy source", from, width, Access::read);
    }
    if (kind == cudaMemcpyDeviceToHost) {
      require_host("cudaMemcpy target", to);
    } else {
      require_device("cudaMemcpy target", to, width, Access::write);
    }
    std::memcpy(to, from, width);
  }
  return cudaSuccess;
}

cudaError_t cudaMemset(void* target, int byte, size_t bytes) {
  if (bytes == 0 || sticky_error() != cudaSuccess) return sticky_error();
  require_device("cudaMemset target", target, bytes, Access::write);
  const DevicePagesOpen pages;
  std::memset(target, byte, bytes);
  return cudaSuccess;
}
