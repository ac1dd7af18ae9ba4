#pragma once

#include <optional>
#include <string>
#include <vector>

#include <aggcast/user_model.hpp>

namespace aggcast {

/// What to forecast, and how. Each member takes the text of the command-line option with its name
/// (docs/commands.md), and an empty one means the default. Later versions may add members, so
/// initialise them by name.
struct Options {
  std::string target, components, predictors;  ///< Lists of names or globs.
  std::vector<std::string> transform;          ///< Each `T` or `LIST=T`; the last match wins.
  std::string measure;
  std::string from, to;
  std::vector<std::string> model;  ///< Specs, such as `FB1: boost(lags=4, x_lags=2)`.
  std::string preset;
  std::string horizons;
  std::string first_origin, last_origin;
  std::optional<int> window;
  std::vector<std::string> benchmark;  ///< Each `LABEL` or `GLOB=LABEL`.
  std::string loss;
  std::string keep;
  std::string aggregation;
  std::vector<std::string> define;  ///< Each `NAME=LIST`.
  std::vector<std::string> units;   ///< Each `U` or `LIST=U`; the last match wins.
  std::string frequency;
  std::vector<std::string> convert;  ///< Each `HOW` or `LIST=HOW`; the last match wins.
  std::vector<std::string> lead;     ///< Each `LIST=N` or `last`; the last match wins.
  std::string fill, seasonality, outliers;
  std::vector<std::string> breaks;   ///< `--break`: each `DATE` or `LIST=DATE`.
  std::vector<std::string> exclude;  ///< Each `FROM:TO`.
  std::string intervals;
  std::vector<std::string> assume;   ///< A file for each scenario.
  std::string since;                 ///< An earlier forecast's folder.
  std::optional<double> time_limit;  ///< In seconds, for `select`.

  // For `compare` (docs/compare.md). Those from `test` on also serve a backtest.
  std::string losses;               ///< A file of losses, whose one horizon is `horizons`.
  std::vector<std::string> period;  ///< Each `FROM:TO`.
  std::optional<bool> summary;
  std::string test;
  std::string alternative;
  std::optional<bool> small_sample;
  std::string bootstrap, statistic;
  std::optional<int> resamples, block;
  std::optional<double> level;

  std::vector<UserModel> user_models;  ///< More names for `model`. No config holds them.
};

}  // namespace aggcast
