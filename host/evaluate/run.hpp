// A backtest or a forecast, from its set-up to its tables.
#pragma once

#include <string>
#include <vector>

#include "host/core/table_builder.hpp"
#include "host/evaluate/scores.hpp"
#include "host/evaluate/selection_maps.hpp"

namespace aggcast {

struct Run {
  /// Counts fits that were made beside the main plan.
  void charge(std::int64_t more_fits, double seconds,
              const std::map<std::string, double>& by_family);

  std::vector<NamedTable> tables;
  std::vector<ScoreSheet> sheets;  ///< None in a forecast.
  std::vector<Bands> bands;        ///< Of a forecast, by question and measure.
  std::vector<SelectionMap> selections;
  std::vector<std::string> warnings;
  std::int64_t fits = 0;
  double fit_seconds = 0;
  std::map<std::string, double> family_seconds;
  std::vector<Source> forecast_files;
  std::vector<SeriesId> series_saved;  ///< In data.csv.
};

/// The result refers to `setup`. `batch_bytes` changes how the work is cut, never a result.
/// @throws InputError for a model that can be fitted at no origin.
Run run(const Compute& compute, std::uint64_t seed, const Setup& setup, Task& task,
        std::size_t batch_bytes = ExecutionOptions().batch_bytes);

}  // namespace aggcast
