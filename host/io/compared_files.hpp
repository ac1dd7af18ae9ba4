// Reads what `compare` is given.
#pragma once

#include <optional>

#include <aggcast/options.hpp>

#include "host/evaluate/contest.hpp"

namespace aggcast {

struct ComparedFiles {
  std::vector<Source> sources;
  /// The other files of the runs among them, which no result may replace.
  std::vector<std::string> run_files;
  /// What the first input was run with, its preset's design included, if it is a run.
  std::optional<Options> first_run;
  std::vector<Contest> contests;
  std::vector<std::string> warnings;
};

/// `inputs` are run folders and files of forecasts, each perhaps as `LABEL=PATH`. The options
/// `target`, `measure` and `horizons` choose among their forecasts. @throws InputError
ComparedFiles read_forecast_files(std::span<const std::string> inputs, const Options& options,
                                  const ReadOptions& read);

/// @throws InputError
ComparedFiles read_loss_file(const std::string& path, int horizon, const ReadOptions& read);

}  // namespace aggcast
