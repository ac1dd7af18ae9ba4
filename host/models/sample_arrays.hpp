// A sampler on a caller's arrays.
#pragma once

#include <aggcast/sample.hpp>

#include "host/models/model.hpp"

namespace aggcast {

struct SampledArrays {
  /// By item, then by series, then by row.
  struct Array {
    std::string name;
    std::ptrdiff_t rows = 0;
    std::vector<double> values;
  };

  std::ptrdiff_t items = 0, series = 0;
  Array forecasts, residuals;
  Array predictive;  ///< A series' rows are by step, then by draw.
  std::vector<Array> details, state_means, state_deviations, draws;
  std::vector<std::string> warnings;
};

SampledArrays sample_on_arrays(const Compute& compute, std::uint64_t seed, ArrayView y,
                               std::string_view model, const SampleOptions& options, Task& task);

}  // namespace aggcast
