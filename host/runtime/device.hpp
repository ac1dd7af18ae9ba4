// An open device, with the function table's statuses turned into exceptions.
#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "kernels/api/backend.hpp"

namespace aggcast {

class Device {
 public:
  enum class Kind { cpu, gpu };

  /// A matrix on the device. The host's copy must outlive it.
  class Upload {
   public:
    Upload(const Device& device, const kernels::Matrix& host);
    ~Upload();
    Upload(const Upload&) = delete;
    Upload& operator=(const Upload&) = delete;

    [[nodiscard]] const kernels::Matrix& matrix() const { return matrix_; }

   private:
    const Device& device_;
    kernels::Matrix matrix_;
  };

  /// `name` is what `--device` takes, such as `cpu:avx2` or `cuda:0`.
  Device(std::string name, Kind kind, const kernels::Backend& backend,
         const kernels::DeviceRequest& request);
  ~Device();
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool is_gpu() const { return kind_ == Kind::gpu; }

  /// Each throws Cancelled or Error.
  void download(const kernels::StridedArray& array, double* host) const;
  void search(const kernels::SearchBatch& batch, const kernels::SearchResult& result) const;
  void boost(const kernels::BoostBatch& batch, const kernels::BoostResult& result) const;
  void least_squares(const kernels::RegressionBatch& batch,
                     const kernels::LeastSquaresResult& result) const;
  void factors(const kernels::FactorBatch& batch, kernels::FactorResult* results) const;
  void confidence_set(const kernels::ConfidenceSetBatch& batch,
                      const kernels::ConfidenceSetResult& result) const;
  void step_down(const kernels::StepDownBatch& batch, std::int32_t* exceedances) const;
  void resample_paths(const kernels::PathBatch& batch, const kernels::PathResult& result) const;
  /// These are for a CPU only.
  void pls(const kernels::PlsBatch& batch, const kernels::Equations& equations,
           kernels::PlsFit* fits) const;
  void ridge(const kernels::RidgeBatch& batch, const kernels::Equations& equations,
             kernels::RidgeFit* fits) const;
  void dynamic_factors(const kernels::DynamicFactorBatch& batch,
                       kernels::DynamicFactorResult* results) const;
  /// Any other entry of the table, as in `run(&kernels::Backend::ets, batch, result)`.
  template <class Entry, class Batch, class Result>
  void run(Entry kernels::Backend::* entry, const Batch& batch, const Result& result) const {
    const auto lock = take_turn();
    check((backend_.*entry)(handle_, &batch, &result));
  }

 private:
  [[nodiscard]] std::unique_lock<std::mutex> take_turn() const;
  template <class Function, class... Arguments>
  void call(Function function, Arguments... arguments) const;
  void check(const kernels::Status& status) const;

  std::string name_;
  Kind kind_;
  const kernels::Backend& backend_;
  kernels::Device* handle_ = nullptr;
  int process_;
  mutable std::mutex one_call_at_a_time_;  // for a GPU
};

}  // namespace aggcast
