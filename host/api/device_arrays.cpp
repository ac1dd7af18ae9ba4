#include "host/api/device_arrays.hpp"

#include "host/api/context_data.hpp"
#include "host/core/errors.hpp"
#include "host/core/handles.hpp"
#include "host/runtime/batches.hpp"
#include "host/runtime/need.hpp"

namespace aggcast {

HostCopy::HostCopy(const Context& context, DeviceArrayView array)
    : gpu_(&data_of(context).compute.device()) {
  if (!gpu_->is_gpu()) {
    refuse(
        "the arrays lie on a GPU, but the context's device is {}.\nMake it with the device cuda.",
        gpu_->name());
  }
  if (array.data == nullptr || array.rows < 1 || array.columns < 1 || array.items < 1) return;
  const double cells = 1.0 * array.rows * array.columns * array.items;
  Need(kNumber * cells, "a copy on the host of " + so_many(cells, "cell"),
       "Give fewer rows, columns or items at a time.")
      .require_as_part();
  values_.resize(array.rows * array.columns * array.items);
  view_ = ArrayView::column_major(values_.data(), array.rows, array.columns, array.items);
  std::string place;
  for (const Device* gpu : gpus_of(data_of(context).compute)) {
    try {
      gpu->download({array.data, array.rows, array.columns, array.items, array.row_stride,
                     array.column_stride, array.item_stride},
                    values_.data());
      gpu_ = gpu;
      return;
    } catch (const InputError& elsewhere) {
      place = elsewhere.what();
    }
  }
  refuse(
      "a device array lies {}, but the context's device is {}.\nMove the array, or make the "
      "context "
      "with the GPU that holds it.",
      place, context.device());
}

void ResultArrays::upload(const Device& gpu, const std::vector<double>& values) {
  const auto size = std::ssize(values);
  uploads_.try_emplace(&values, gpu, kernels::Matrix{values.data(), size, 1, size});
}

}  // namespace aggcast
