// What selectors chose at each origin, cut down to what a picture can show.
#pragma once

#include "host/evaluate/fit_tables.hpp"

namespace aggcast {

/// A report shows the first targets only.
inline constexpr int kMostReportedTargets = 12;

/// All the equations of one model of one target. Its columns are the origins at one horizon, or in
/// a forecast the horizons.
struct SelectionMap {
  static constexpr SeriesId kOwnPast = -1;

  struct Line {
    SeriesId series = kOwnPast;
    /// By column: the equations that held any of its lags, or if there is only one, those lags.
    std::vector<int> chosen;
  };

  const Question* question = nullptr;
  std::string model;
  int equations = 0;
  int step = 0;             ///< 0 in a forecast.
  std::vector<int> fitted;  ///< By column: the equations that have a selection.
  std::vector<Line> lines;  ///< Those chosen most often, in that order.
  int variables = 0;        ///< All that were ever chosen.
};

/// `equations` run by target and then by model.
std::vector<SelectionMap> selection_maps(const Setup& setup, std::span<const EquationOf> equations);

}  // namespace aggcast
