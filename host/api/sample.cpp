#include <aggcast/sample.hpp>

#include "host/api/context_data.hpp"
#include "host/api/device_arrays.hpp"
#include "host/core/errors.hpp"
#include "host/core/handles.hpp"
#include "host/core/names.hpp"
#include "host/models/sample_arrays.hpp"

namespace aggcast {

struct PosteriorData {
  using Array = SampledArrays::Array;

  PosteriorData(const Context& context, ArrayView y, std::string_view model,
                const SampleOptions& options)
      : placed(context) {
    Progress progress(data_of(context).asked.progress);
    Task task(progress);
    sampled = sample_on_arrays(data_of(context).compute, data_of(context).seed(), y, model, options,
                               task);
  }

  template <class View>
  [[nodiscard]] View view(const Array& array) const {
    return placed.view<View>(array.values, array.rows, sampled.series, sampled.items);
  }

  template <class View>
  [[nodiscard]] View view(const std::vector<Array>& arrays, std::string_view kind,
                          std::string_view name) const {
    return view<View>(arrays[require_name("sample", kind, name, names_of(arrays))]);
  }

  void require_draws() const {
    if (sampled.draws.empty())
      refuse("sample: the draws were not kept.\nSet the option keep_draws.");
  }

  SampledArrays sampled;
  ResultArrays placed;
};

template <class View>
BasicPosterior<View>::BasicPosterior(std::shared_ptr<const PosteriorData> data)
    : data_(std::move(data)) {}

template <class View>
View BasicPosterior<View>::forecasts() const {
  return data_->view<View>(data_->sampled.forecasts);
}

template <class View>
View BasicPosterior<View>::detail(std::string_view name) const {
  return data_->view<View>(data_->sampled.details, "detail", name);
}

template <class View>
std::vector<std::string> BasicPosterior<View>::detail_names() const {
  return names_of(data_->sampled.details);
}

template <class View>
View BasicPosterior<View>::smoothed(std::string_view state) const {
  return data_->view<View>(data_->sampled.state_means, "state", state);
}

template <class View>
View BasicPosterior<View>::smoothed_deviation(std::string_view state) const {
  return data_->view<View>(data_->sampled.state_deviations, "state", state);
}

template <class View>
View BasicPosterior<View>::residuals() const {
  return data_->view<View>(data_->sampled.residuals);
}

template <class View>
View BasicPosterior<View>::draws(std::string_view name) const {
  data_->require_draws();
  return data_->view<View>(data_->sampled.draws, "parameter", name);
}

template <class View>
View BasicPosterior<View>::predictive(int step) const {
  data_->require_draws();
  const std::ptrdiff_t horizon = data_->sampled.forecasts.rows;
  if (step < 1 || step > horizon) {
    refuse("sample: there is no step {}, as the option horizon is {}.", step, horizon);
  }
  View all = data_->view<View>(data_->sampled.predictive);
  all.rows /= horizon;
  all.data += (step - 1) * all.rows;
  return all;
}

template <class View>
const std::vector<std::string>& BasicPosterior<View>::warnings() const {
  return data_->sampled.warnings;
}

template class AGGCAST_API BasicPosterior<ArrayView>;
template class AGGCAST_API BasicPosterior<DeviceArrayView>;

Posterior sample(const Context& context, ArrayView y, std::string_view model,
                 const SampleOptions& options) {
  return handle_on<Posterior>(std::make_shared<PosteriorData>(context, y, model, options));
}

DevicePosterior sample(const Context& context, DeviceArrayView y, std::string_view model,
                       const SampleOptions& options) {
  const HostCopy copy(context, y);
  const auto data = std::make_shared<PosteriorData>(context, copy.view(), model, options);
  const SampledArrays& all = data->sampled;
  for (const auto* array : {&all.forecasts, &all.residuals, &all.predictive})
    data->placed.upload(copy.gpu(), array->values);
  for (const auto* arrays : {&all.details, &all.state_means, &all.state_deviations, &all.draws}) {
    for (const auto& array : *arrays) data->placed.upload(copy.gpu(), array.values);
  }
  return handle_on<DevicePosterior>(data);
}

}  // namespace aggcast
