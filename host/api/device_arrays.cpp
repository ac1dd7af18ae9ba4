#include "host/api/device_arrays.hpp"

#include "host/api/context_data.hpp"
#include "host/core/errors.hpp"

namespace aggcast {

HostCopy::HostCopy(const Context& context, DeviceArrayView array) {
  const Device& device = context.data().compute.device();
  if (!device.is_gpu()) {
    refuse(
        "the arrays lie on a GPU, but the context's device is {}.\nMake it with the device cuda.",
        device.name());
  }
  if (array.data == nullptr || array.rows < 1 || array.columns < 1 || array.items < 1) return;
  values_.resize(array.rows * array.columns * array.items);
  device.download({array.data, array.rows, array.columns, array.items, array.row_stride,
                   array.column_stride, array.item_stride},
                  values_.data());
  view_ = ArrayView::column_major(values_.data(), array.rows, array.columns, array.items);
}

void ResultArrays::upload(const std::vector<double>& values) {
  const auto size = std::ssize(values);
  uploads_.try_emplace(&values, context_.data().compute.device(),
                       kernels::Matrix{values.data(), size, 1, size});
}

}  // namespace aggcast
