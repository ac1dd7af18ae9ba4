#include "host/models/principal_components.hpp"

#include <algorithm>

#include "host/models/factor_projection.hpp"

namespace aggcast {

PrincipalComponents::PrincipalComponents(const FitBatch& batch, Settings settings, Task& task,
                                         FitSlots& out)
    : factors_(settings.factors) {
  for (const Window& window : batch.windows) asked_.add(batch.view, window, settings.needs, out);
  const std::size_t each = static_cast<std::size_t>(factors_) * (batch.view.rows() + 1);
  storage_.resize(each * asked_.requests.size());
  for (std::size_t i = 0; i < asked_.requests.size(); ++i) {
    double* place = &storage_[i * each];
    results_.push_back({.scores = place + factors_, .eigenvalues = place});
  }
  const auto windows = std::ssize(asked_.requests);
  const auto run = [&](const Resident& data, const kernels::FactorWindow* requests) {
    data.compute().device().factors(
        {data.matrix(), asked_.columns.data(), std::ssize(asked_.columns), requests, windows,
         settings.em_factors, factors_, task.monitor(windows)},
        results_.data());
  };
  const Excluded excluded = batch.windows[0].excluded;
  if (excluded.empty() || windows == 0) {
    run(batch.data, asked_.requests.data());
    return;
  }
  const EstimationMatrix kept(batch.view, excluded, true);
  std::vector<kernels::FactorWindow> requests = asked_.requests;
  for (kernels::FactorWindow& request : requests) {
    request.first = rows_kept(excluded, 0, request.first - 1);
    request.last = rows_kept(excluded, 0, request.last) - 1;
  }
  run(Resident(batch.data.compute(), kept.matrix()), requests.data());
}

PrincipalComponents::Of PrincipalComponents::operator[](std::size_t index) const {
  const Window& window = *asked_.windows[index];
  const kernels::FactorWindow& request = asked_.requests[asked_.request_of[index]];
  const kernels::FactorResult& result = results_[asked_.request_of[index]];
  return {window,
          std::span(asked_.columns).subspan(request.first_column, request.width),
          request.first,
          rows_kept(window.excluded, request.first, request.last),
          {result.eigenvalues, std::find(result.eigenvalues, result.eigenvalues + factors_, 0)},
          result};
}

}  // namespace aggcast
