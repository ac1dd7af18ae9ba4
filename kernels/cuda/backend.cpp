// The function table.
#include "kernels/api/backend.hpp"

#include <cstdio>
#include <memory>
#include <string>

#include "kernels/cuda/bootstrap.hpp"
#include "kernels/cuda/device_scope.hpp"
#include "kernels/cuda/gpu.hpp"
#include "kernels/cuda/packing.hpp"

namespace aggcast::kernels::cuda {
namespace {

Gpu& gpu_of(Device* device) { return *reinterpret_cast<Gpu*>(device); }

std::string in_units(std::int64_t bytes) {
  const bool large = bytes >= (1 << 20);
  char text[32];
  std::snprintf(text, sizeof text, "%.1f %s",
                static_cast<double>(bytes) / (large ? 0x1p20 : 0x1p10), large ? "MiB" : "KiB");
  return text;
}

constexpr const char* kRemedy =
    ".\nStop other programs on this GPU, or choose another --device, such as cpu.";

Status explain(const OutOfMemory& error) {
  const std::string message = "out of memory. The smallest piece of this work needs at least " +
                              in_units(std::max(error.refused_bytes, error.piece_bytes)) +
                              ", besides what CUDA's libraries take, and " +
                              in_units(free_bytes()) + " is free" + kRemedy;
  return make_status(Status::Code::out_of_memory, message.c_str());
}

/// Every entry that touches a device goes through this, from whichever thread calls.
template <class Work>
Status on_device(int index, Work work) {
  Status shortage;
  const Status status = guarded([&] {
    const DeviceScope scope(index);
    try {
      work();
    } catch (const OutOfMemory& error) {
      shortage = explain(error);
    }
  });
  return shortage.code != Status::Code::ok ? shortage : status;
}

template <class Work>
Status on_device(Device* device, Work work) {
  return on_device(gpu_of(device).index, [&] { work(gpu_of(device)); });
}

Status count_devices(std::int32_t* count) {
  const cudaError_t error = cudaGetDeviceCount(count);
  if (error == cudaSuccess) return {};
  *count = 0;  // left unwritten where there is no driver
  return make_status(Status::Code::no_device, cudaGetErrorString(error));
}

Status find_device(std::int32_t index) {
  std::int32_t count = 0;
  Status status = count_devices(&count);
  if (status.code == Status::Code::ok && (index < 0 || index >= count)) {
    status.code = Status::Code::no_device;
    std::snprintf(status.message, sizeof status.message,
                  "there is no CUDA device %d; this machine has %d", index, count);
  }
  return status;
}

Status describe(std::int32_t index, DeviceDescription* description) {
  if (const Status status = find_device(index); status.code != Status::Code::ok) return status;
  return guarded([&] {
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, index));
    std::snprintf(description->name, sizeof description->name, "%s", properties.name);
    description->memory_bytes = static_cast<std::int64_t>(properties.totalGlobalMem);
    check(cudaDeviceGetAttribute(&description->floats_per_double,
                                 cudaDevAttrSingleToDoublePrecisionPerfRatio, index));
  });
}

Status open(const DeviceRequest* request, Device** device) {
  Status status = find_device(request->index);
  if (status.code != Status::Code::ok) return status;
  status = on_device(request->index, [&] {
    auto gpu = std::make_unique<Gpu>();
    gpu->index = request->index;
    gpu->memory_limit = request->memory_limit;
    *device = reinterpret_cast<Device*>(gpu.release());
  });
  if (status.code == Status::Code::out_of_memory) {
    std::snprintf(status.message, sizeof status.message, "too little memory to start CUDA%s",
                  kRemedy);
  }
  return status;
}

// If the driver has shut down, as it may have at exit, the handles went with it.
void close(Device* device) {
  if (device != nullptr) on_device(device, [](Gpu& gpu) { delete &gpu; });
}

Status upload(Device* device, const Matrix* host, Matrix* uploaded) {
  return on_device(device, [&](Gpu&) {
    Buffer<double> copy(host->rows * host->columns);
    if (copy.data() != nullptr) {
      const std::size_t column_bytes = host->rows * sizeof(double);
      // A pitch has a limit, which a lone column's stride need not keep to.
      check(host->stride <= host->rows || host->columns == 1
                ? cudaMemcpy(copy.data(), host->data, column_bytes * host->columns,
                             cudaMemcpyHostToDevice)
                : cudaMemcpy2D(copy.data(), column_bytes, host->data, host->stride * sizeof(double),
                               column_bytes, host->columns, cudaMemcpyHostToDevice));
      check(cudaDeviceSynchronize());  // a caller may read it on a stream of their own
    }
    *uploaded = {copy.release(), host->rows, host->columns, host->rows};
  });
}

void release(Device* device, const Matrix* uploaded) {
  on_device(device, [&](Gpu&) { check(cudaFree(const_cast<double*>(uploaded->data))); });
}

// `no_device` tells the caller to ask another GPU. Any of them can read managed memory, and pinned
// memory that is mapped for it, though perhaps at another address.
Status download(Device* device, const StridedArray* array, double* host) {
  std::string elsewhere;
  const Status status = on_device(device, [&](Gpu& gpu) {
    cudaPointerAttributes place{};
    check(cudaPointerGetAttributes(&place, array->data));
    if (place.type == cudaMemoryTypeDevice && place.device != gpu.index) {
      elsewhere = "on cuda:" + std::to_string(place.device);
    } else if (place.type == cudaMemoryTypeUnregistered || place.devicePointer == nullptr) {
      elsewhere = "in the host's memory";
    } else {
      StridedArray mapped = *array;
      if (place.type == cudaMemoryTypeHost) mapped.data = static_cast<double*>(place.devicePointer);
      download_packed(mapped, host);
    }
  });
  return elsewhere.empty() ? status : make_status(Status::Code::no_device, elsewhere.c_str());
}

Status run_search(Device* device, const SearchBatch* batch, const SearchResult* result) {
  return on_device(device, [&](Gpu& gpu) { search(gpu, *batch, *result); });
}

Status run_boost(Device* device, const BoostBatch* batch, const BoostResult* result) {
  return on_device(device, [&](Gpu& gpu) { boost(gpu, *batch, *result); });
}

Status run_least_squares(Device* device, const RegressionBatch* batch,
                         const LeastSquaresResult* result) {
  return on_device(device, [&](Gpu& gpu) { least_squares(gpu, *batch, *result); });
}

Status run_factors(Device* device, const FactorBatch* batch, FactorResult* results) {
  return on_device(device, [&](Gpu& gpu) { factors(gpu, *batch, results); });
}

Status run_confidence_set(Device* device, const ConfidenceSetBatch* batch,
                          const ConfidenceSetResult* result) {
  return on_device(device, [&](Gpu& gpu) { confidence_set(gpu, *batch, *result); });
}

Status run_step_down(Device* device, const StepDownBatch* batch, std::int32_t* exceedances) {
  return on_device(device, [&](Gpu& gpu) { step_down(gpu, *batch, exceedances); });
}

Status run_resample_paths(Device* device, const PathBatch* batch, const PathResult* result) {
  return on_device(device, [&](Gpu& gpu) { resample_paths(gpu, *batch, *result); });
}

Status run_gibbs(Device* device, const GibbsBatch* batch, const GibbsResult* result) {
  return on_device(device, [&](Gpu& gpu) { gibbs(gpu, *batch, *result); });
}

constexpr Backend kBackend{.abi_version = kAbiVersion,
                           .count_devices = count_devices,
                           .describe = describe,
                           .open = open,
                           .close = close,
                           .upload = upload,
                           .release = release,
                           .download = download,
                           .search = run_search,
                           .boost = run_boost,
                           .least_squares = run_least_squares,
                           .factors = run_factors,
                           .confidence_set = run_confidence_set,
                           .step_down = run_step_down,
                           .resample_paths = run_resample_paths,
                           .gibbs = run_gibbs};

}  // namespace
}  // namespace aggcast::kernels::cuda

const aggcast::kernels::Backend* aggcast_backend() { return &aggcast::kernels::cuda::kBackend; }
