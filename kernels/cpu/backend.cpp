#include <algorithm>
#include <cstdio>

#include "kernels/cpu/bootstrap.hpp"
#include "kernels/cpu/cluster.hpp"
#include "kernels/cpu/device.hpp"
#include "kernels/cpu/ets.hpp"
#include "kernels/cpu/gets.hpp"
#include "kernels/cpu/gibbs.hpp"
#include "kernels/cpu/lasso.hpp"
#include "kernels/cpu/reconcile.hpp"
#include "kernels/cpu/systems.hpp"
#include "kernels/math/guarded.hpp"

namespace aggcast::kernels {
namespace {

// Threads divide the default budget, down to a floor that still holds an ordinary Gram matrix.
std::int64_t cache_bytes_per_thread(const DeviceRequest& request) {
  constexpr std::int64_t kDefault = 256 << 20, kFloor = 32 << 20;
  if (request.memory_limit > 0) return request.memory_limit / request.workers.count;
  return std::max(kDefault / request.workers.count, kFloor);
}

Status count_devices(std::int32_t* count) {
  *count = 1;
  return {};
}

Status describe(std::int32_t /*index*/, DeviceDescription* description) {
  std::snprintf(description->name, sizeof description->name, "%s", AGGCAST_INSTRUCTION_SET);
  return {};
}

Status open(const DeviceRequest* request, Device** device) {
  return guarded([&] { *device = new Device{request->workers, cache_bytes_per_thread(*request)}; });
}

void close(Device* device) { delete device; }

Status upload(Device* /*device*/, const Matrix* host, Matrix* uploaded) {
  *uploaded = *host;
  return {};
}

void release(Device* /*device*/, const Matrix* /*uploaded*/) {}

Status download(Device* /*device*/, const StridedArray* /*array*/, double* /*host*/) {
  return make_status(Status::Code::no_device, "the CPU has no device memory");
}

Status search(Device* device, const SearchBatch* batch, const SearchResult* result) {
  return guarded([&] { cpu::search(*device, *batch, *result); });
}

Status boost(Device* device, const BoostBatch* batch, const BoostResult* result) {
  return guarded([&] { cpu::boost(*device, *batch, *result); });
}

Status least_squares(Device* device, const RegressionBatch* batch,
                     const LeastSquaresResult* result) {
  return guarded([&] { cpu::least_squares(*device, *batch, *result); });
}

Status factors(Device* device, const FactorBatch* batch, FactorResult* results) {
  return guarded([&] { cpu::factors(*device, *batch, results); });
}

Status confidence_set(Device* device, const ConfidenceSetBatch* batch,
                      const ConfidenceSetResult* result) {
  return guarded([&] { cpu::confidence_set(*device, *batch, *result); });
}

Status step_down(Device* device, const StepDownBatch* batch, std::int32_t* exceedances) {
  return guarded([&] { cpu::step_down(*device, *batch, exceedances); });
}

Status resample_paths(Device* device, const PathBatch* batch, const PathResult* result) {
  return guarded([&] { cpu::resample_paths(*device, *batch, *result); });
}

Status gibbs(Device* device, const GibbsBatch* batch, const GibbsResult* result) {
  return guarded([&] { cpu::gibbs(*device, *batch, *result); });
}

Status pls(Device* device, const PlsBatch* batch, const Equations* equations, PlsFit* fits) {
  return guarded([&] { cpu::pls(*device, *batch, *equations, fits); });
}

Status ridge(Device* device, const RidgeBatch* batch, const Equations* equations, RidgeFit* fits) {
  return guarded([&] { cpu::ridge(*device, *batch, *equations, fits); });
}

Status ets(Device* device, const EtsBatch* batch, const EtsResult* result) {
  return guarded([&] { cpu::ets(*device, *batch, *result); });
}

Status dynamic_factors(Device* device, const DynamicFactorBatch* batch,
                       DynamicFactorResult* results) {
  return guarded([&] { cpu::dynamic_factors(*device, *batch, results); });
}

Status lasso(Device* device, const LassoBatch* batch, const LassoResult* result) {
  return guarded([&] { cpu::lasso(*device, *batch, *result); });
}

Status gets(Device* device, const GetsBatch* batch, const GetsResult* result) {
  return guarded([&] { cpu::gets(*device, *batch, *result); });
}

Status var(Device* device, const VarBatch* batch, const VarResult* result) {
  return guarded([&] { cpu::var(*device, *batch, *result); });
}

Status bvar(Device* device, const BvarBatch* batch, const BvarResult* result) {
  return guarded([&] { cpu::bvar(*device, *batch, *result); });
}

Status reconcile(Device* /*device*/, const ReconcileBatch* batch, const ReconcileResult* result) {
  return guarded([&] { cpu::reconcile(*batch, *result); });
}

Status cluster(Device* device, const ClusterBatch* batch, const ClusterResult* result) {
  return guarded([&] { cpu::cluster(*device, *batch, *result); });
}

constexpr Backend kBackend{.abi_version = kAbiVersion,
                           .count_devices = count_devices,
                           .describe = describe,
                           .open = open,
                           .close = close,
                           .upload = upload,
                           .release = release,
                           .download = download,
                           .search = search,
                           .boost = boost,
                           .least_squares = least_squares,
                           .factors = factors,
                           .confidence_set = confidence_set,
                           .step_down = step_down,
                           .resample_paths = resample_paths,
                           .gibbs = gibbs,
                           .pls = pls,
                           .ridge = ridge,
                           .dynamic_factors = dynamic_factors,
                           .ets = ets,
                           .lasso = lasso,
                           .gets = gets,
                           .var = var,
                           .bvar = bvar,
                           .cluster = cluster,
                           .reconcile = reconcile};

}  // namespace
}  // namespace aggcast::kernels

const aggcast::kernels::Backend* aggcast_backend() { return &aggcast::kernels::kBackend; }
