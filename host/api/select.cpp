#include <aggcast/select.hpp>

#include "host/api/context_data.hpp"
#include "host/api/device_arrays.hpp"
#include "host/core/errors.hpp"
#include "host/core/handles.hpp"
#include "host/core/names.hpp"
#include "host/models/select_arrays.hpp"

namespace aggcast {

struct SelectionData {
  explicit SelectionData(Context context) : placed(std::move(context)) {}

  SelectedArrays selected;
  ResultArrays placed;
};

namespace {

std::shared_ptr<SelectionData> selection_on_host(const Context& context, ArrayView x, ArrayView y,
                                                 std::string_view model,
                                                 const SelectOptions& options) {
  Progress progress(data_of(context).asked.progress);
  Task task(progress);
  auto data = std::make_shared<SelectionData>(context);
  data->selected = select_on_arrays(data_of(context).compute, data_of(context).seed(), x, y, model,
                                    options, task);
  return data;
}

}  // namespace

template <class View>
BasicSelection<View>::BasicSelection(std::shared_ptr<const SelectionData> data)
    : data_(std::move(data)) {}

template <class View>
View BasicSelection<View>::detail(std::string_view name) const {
  const SelectedArrays& selected = data_->selected;
  const Selected::Detail& array = selected.array(name);
  return data_->placed.view<View>(array.values, array.size, selected.targets, selected.items);
}

template <class View>
std::vector<std::string> BasicSelection<View>::detail_names() const {
  return names_of(data_->selected.arrays);
}

template <class View>
const std::vector<std::string>& BasicSelection<View>::warnings() const {
  return data_->selected.warnings;
}

template class AGGCAST_API BasicSelection<ArrayView>;
template class AGGCAST_API BasicSelection<DeviceArrayView>;

Selection select(const Context& context, ArrayView x, ArrayView y, std::string_view model,
                 const SelectOptions& options) {
  return handle_on<Selection>(selection_on_host(context, x, y, model, options));
}

DeviceSelection select(const Context& context, DeviceArrayView x, DeviceArrayView y,
                       std::string_view model, const SelectOptions& options) {
  const HostCopy host_x(context, x), host_y(context, y);
  const Device& gpu = host_x.gpu();
  if (&host_y.gpu() != &gpu && host_x.view().data != nullptr && host_y.view().data != nullptr) {
    refuse("select: x lies on {}, but y lies on {}.\nPut both on one GPU.", gpu.name(),
           host_y.gpu().name());
  }
  const auto data = selection_on_host(context, host_x.view(), host_y.view(), model, options);
  for (const Selected::Detail& array : data->selected.arrays)
    data->placed.upload(gpu, array.values);
  return handle_on<DeviceSelection>(data);
}

}  // namespace aggcast
