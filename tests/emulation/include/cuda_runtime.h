// Stand-in for the part of the CUDA language and runtime that the kernels use.
// Whatever is missing here fails to compile; add it together with a test.
// Global __device__ variables count as host memory: pass pointers instead.
#pragma once

#include <math.h>
#include <string.h>

#include <type_traits>

#include "cuda_emulator.hpp"

// NOLINTBEGIN(bugprone-reserved-identifier): CUDA chose these names
#define __global__
// g++ 12 does not instrument a struct passed to or returned from a call. Inlining turns those
// into ordinary copies, which it does instrument. Lambdas keep the gap; clang has none.
#define __device__ __attribute__((always_inline))
#define __host__
#define __launch_bounds__(...)  // not enforced
// A launch's fibers run on one host thread, so they share its thread-local storage, and
// the checker can recognise shared memory by its address.
#define __shared__ thread_local

inline constexpr int warpSize = 32;
extern uint3 threadIdx, blockIdx;
extern dim3 blockDim, gridDim;

inline void __syncthreads(const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
  cuda_emulator::block_barrier(file, line);
}
inline void __syncwarp(unsigned mask = ~0u) {
  cuda_emulator::warp_rendezvous(cuda_emulator::WarpOp::sync, mask);
}
inline unsigned __ballot_sync(unsigned mask, int predicate) {
  unsigned votes;
  cuda_emulator::warp_rendezvous(cuda_emulator::WarpOp::ballot, mask, &predicate, &votes);
  return votes;
}
template <class T>
T __shfl_sync(unsigned mask, T value, int lane, int width = warpSize) {
  return cuda_emulator::shuffle(cuda_emulator::WarpOp::shuffle, mask, value, lane, width);
}
template <class T>
T __shfl_up_sync(unsigned mask, T value, int delta, int width = warpSize) {
  return cuda_emulator::shuffle(cuda_emulator::WarpOp::shuffle_up, mask, value, delta, width);
}
template <class T>
T __shfl_down_sync(unsigned mask, T value, int delta, int width = warpSize) {
  return cuda_emulator::shuffle(cuda_emulator::WarpOp::shuffle_down, mask, value, delta, width);
}
template <class T>
T __shfl_xor_sync(unsigned mask, T value, int bits, int width = warpSize) {
  return cuda_emulator::shuffle(cuda_emulator::WarpOp::shuffle_xor, mask, value, bits, width);
}
inline long long __double_as_longlong(double value) { return __builtin_bit_cast(long long, value); }
inline double __longlong_as_double(long long bits) { return __builtin_bit_cast(double, bits); }
inline int __ffs(int bits) { return __builtin_ffs(bits); }
// NOLINTEND(bugprone-reserved-identifier)

// Left uninstrumented so that the checker sees one atomic access, not a load and a store.
template <class T>
__attribute__((no_sanitize("thread"))) T atomicAdd(T* address, std::type_identity_t<T> amount) {
  cuda_emulator::observe_atomic(address, sizeof(T));
  const T before = *address;
  *address = before + amount;
  return before;
}

enum cudaError_t {
  cudaSuccess = 0,
  cudaErrorMemoryAllocation = 2,
  cudaErrorDevicesUnavailable = 46,
  cudaErrorNoKernelImageForDevice = 209,
  cudaErrorUnsupportedPtxVersion = 222,
  cudaErrorLaunchTimeout = 702
};
enum cudaMemcpyKind {
  cudaMemcpyHostToDevice = 1,
  cudaMemcpyDeviceToHost,
  cudaMemcpyDeviceToDevice
};
enum cudaDeviceAttr { cudaDevAttrSingleToDoublePrecisionPerfRatio = 87 };
enum cudaFuncAttribute { cudaFuncAttributeMaxDynamicSharedMemorySize = 8 };
using cudaStream_t = struct CUstream_st*;
enum cudaGetDriverEntryPointFlags { cudaEnableDefault = 0 };
enum cudaMemoryType {
  cudaMemoryTypeUnregistered = 0,
  cudaMemoryTypeHost = 1,
  cudaMemoryTypeDevice = 2
};
struct cudaPointerAttributes {
  cudaMemoryType type;
  int device;
  void* devicePointer;
};
struct cudaDeviceProp {
  char name[256];
  size_t totalGlobalMem;
};

cudaError_t cudaMalloc(void** pointer, size_t bytes);
cudaError_t cudaFree(void* pointer);
cudaError_t cudaMemcpy(void* target, const void* source, size_t bytes, cudaMemcpyKind kind);
cudaError_t cudaMemcpy2D(void* target, size_t target_pitch, const void* source, size_t source_pitch,
                         size_t width, size_t height, cudaMemcpyKind kind);
cudaError_t cudaMemset(void* target, int byte, size_t bytes);

cudaError_t cudaMemGetInfo(size_t* free, size_t* total);
cudaError_t cudaPointerGetAttributes(cudaPointerAttributes* attributes, const void* pointer);
cudaError_t cudaSetDevice(int device);
cudaError_t cudaGetDevice(int* device);
cudaError_t cudaGetDriverEntryPointByVersion(const char* name, void** function, unsigned version,
                                             unsigned long long flags, void* found);
cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device);
cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int device);
cudaError_t cudaGetLastError();
cudaError_t cudaDeviceSynchronize();

inline cudaError_t cudaGetDeviceCount(int* count) {
  *count = cuda_emulator::device_count;
  return cudaSuccess;
}
inline const char* cudaGetErrorString(cudaError_t error) {
  return error == cudaSuccess                 ? "no error"
         : error == cudaErrorMemoryAllocation ? "out of memory"
                                              : "failure";
}
template <class Kernel>
cudaError_t cudaFuncSetAttribute(Kernel* kernel, cudaFuncAttribute, int bytes) {
  cuda_emulator::allow_dynamic_shared(reinterpret_cast<const void*>(kernel), bytes);
  return cudaSuccess;
}
