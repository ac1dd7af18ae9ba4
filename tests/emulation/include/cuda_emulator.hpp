// Entry points behind the stand-in CUDA headers. Host threads take turns in them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

struct uint3 {
  unsigned x, y, z;
};

struct dim3 {
  unsigned x, y, z;
  constexpr dim3(unsigned nx = 1, unsigned ny = 1, unsigned nz = 1) : x(nx), y(ny), z(nz) {}
};

namespace cuda_emulator {

// Tests may read and change all of these while no other thread is in the emulator.
struct DeviceMemory {
  std::size_t capacity = 128 << 20;  // the access history takes at least 7 times what is used
  std::size_t taken_unseen = 0;      // by another process, just after each `cudaMemGetInfo`
  std::size_t used = 0, peak = 0;
  // Attempts so far, the libraries' and Thrust's too. Those numbered in [first, last] fail.
  std::size_t allocations = 0, first_failure = SIZE_MAX, last_failure = SIZE_MAX;
  std::size_t refusals = 0;
};

struct Device {
  const char* name = "Emulated CUDA device";
  int floats_per_double = 2;
  DeviceMemory memory;
  bool has_context = false;
  std::size_t launches = 0;
  // The launch with this number fails, and so do the later ones. A timeout is a fault of the
  // running kernel: the launch succeeds, and every call after it fails.
  std::size_t failing_launch = SIZE_MAX;
  int launch_error = 0;
  bool has_faulted = false;
};

inline std::array<Device, 4> devices;
inline int device_count = 1;
inline DeviceMemory& device_memory = devices[0].memory;

enum class WarpOp { sync, ballot, shuffle, shuffle_up, shuffle_down, shuffle_xor };

// A kernel bound to its arguments.
struct KernelCall {
  const void* kernel;
  void (*invoke)(const void* closure);
  const void* closure;
  std::size_t closure_bytes;
};

void run_grid(const KernelCall& call, dim3 grid, dim3 block, std::size_t shared_bytes);
void allow_dynamic_shared(const void* kernel, std::size_t bytes);
void* dynamic_shared_memory();

void block_barrier(const char* file, int line);
void warp_rendezvous(WarpOp op, unsigned mask, const void* input = nullptr, void* output = nullptr,
                     std::size_t bytes = 0, int operand = 0, int width = 32);
void observe_atomic(const void* address, std::size_t bytes);

template <class T>
T shuffle(WarpOp op, unsigned mask, T value, int operand, int width) {
  T result;
  warp_rendezvous(op, mask, &value, &result, sizeof(T), operand, width);
  return result;
}

// While one exists, serial code (Thrust's CPP back end) may touch device memory.
// Bounds and initialisation are still checked; races and host pointers are not.
// It throws std::bad_alloc where Thrust might, for want of temporary storage.
class SerialDeviceScope {
 public:
  SerialDeviceScope();
  ~SerialDeviceScope();
  SerialDeviceScope(const SerialDeviceScope&) = delete;
  SerialDeviceScope& operator=(const SerialDeviceScope&) = delete;
};

}  // namespace cuda_emulator
