// The function table that each back end's module exports. Only plain structs cross it.
#pragma once

#include <cstdint>

#include "kernels/api/boost.hpp"
#include "kernels/api/bootstrap.hpp"
#include "kernels/api/common.hpp"
#include "kernels/api/dynamic_factors.hpp"
#include "kernels/api/factors.hpp"
#include "kernels/api/least_squares.hpp"
#include "kernels/api/reduction.hpp"
#include "kernels/api/search.hpp"

namespace aggcast::kernels {

/// Raised with any change to a struct in this folder; the loader refuses another value.
inline constexpr std::uint32_t kAbiVersion = 5;

/// Opaque. A CPU takes calls from many threads at once. A GPU takes one at a time, and `release`.
struct Device;

// Each pair has a header of its own in this folder, which only its users include.
struct GibbsBatch;
struct GibbsResult;
struct EtsBatch;
struct EtsResult;
struct LassoBatch;
struct LassoResult;
struct GetsBatch;
struct GetsResult;
struct VarBatch;
struct VarResult;
struct BvarBatch;
struct BvarResult;
struct ClusterBatch;
struct ClusterResult;
struct ReconcileBatch;
struct ReconcileResult;

struct DeviceRequest {
  std::int32_t index = 0;
  Workers workers;
  /// Bytes of working memory that one batch should stay within; 0 leaves it to the back end.
  /// It changes how a batch is cut and cached, never a result.
  std::int64_t memory_limit = 0;
};

struct DeviceDescription {
  char name[256] = {};
  std::int64_t memory_bytes = 0;       ///< 0 for the CPU.
  std::int32_t floats_per_double = 2;  ///< Its FP32 rate over its FP64 rate.
};

struct Backend {
  std::uint32_t abi_version;
  Status (*count_devices)(std::int32_t* count);
  Status (*describe)(std::int32_t index, DeviceDescription*);
  Status (*open)(const DeviceRequest*, Device**);
  void (*close)(Device*);

  /// The CPU returns `host` itself, which must therefore outlive the upload.
  Status (*upload)(Device*, const Matrix* host, Matrix* uploaded);
  void (*release)(Device*, const Matrix* uploaded);
  /// Copies an array in the device's memory to the host, item by item and column by column.
  Status (*download)(Device*, const StridedArray* array, double* host);

  Status (*search)(Device*, const SearchBatch*, const SearchResult*);
  Status (*boost)(Device*, const BoostBatch*, const BoostResult*);
  Status (*least_squares)(Device*, const RegressionBatch*, const LeastSquaresResult*);
  Status (*factors)(Device*, const FactorBatch*, FactorResult* one_per_window);

  Status (*confidence_set)(Device*, const ConfidenceSetBatch*, const ConfidenceSetResult*);
  Status (*step_down)(Device*, const StepDownBatch*, std::int32_t* exceedances_by_rung);
  Status (*resample_paths)(Device*, const PathBatch*, const PathResult*);

  Status (*gibbs)(Device*, const GibbsBatch*, const GibbsResult*) = nullptr;

  /// Null on a GPU, as is all that follows. The last argument has an entry for each fit or window.
  Status (*pls)(Device*, const PlsBatch*, const Equations*, PlsFit*) = nullptr;
  Status (*ridge)(Device*, const RidgeBatch*, const Equations*, RidgeFit*) = nullptr;
  Status (*dynamic_factors)(Device*, const DynamicFactorBatch*, DynamicFactorResult*) = nullptr;

  Status (*ets)(Device*, const EtsBatch*, const EtsResult*) = nullptr;
  Status (*lasso)(Device*, const LassoBatch*, const LassoResult*) = nullptr;
  Status (*gets)(Device*, const GetsBatch*, const GetsResult*) = nullptr;
  Status (*var)(Device*, const VarBatch*, const VarResult*) = nullptr;
  Status (*bvar)(Device*, const BvarBatch*, const BvarResult*) = nullptr;
  Status (*cluster)(Device*, const ClusterBatch*, const ClusterResult*) = nullptr;
  Status (*reconcile)(Device*, const ReconcileBatch*, const ReconcileResult*) = nullptr;
};

}  // namespace aggcast::kernels

extern "C" __attribute__((visibility("default"))) const aggcast::kernels::Backend*
aggcast_backend();
