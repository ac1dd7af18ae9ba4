// What a forecaster assumes of some series, and how that changes a model's path.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "host/data/measure.hpp"

namespace aggcast {

struct Assumption {
  /// In the data's units, in a growth rate, or in per cent on the model's level.
  enum class Kind : std::uint8_t { value, pop, yoy, add };

  Kind kind;
  double value;
};

using AssumedPath = std::map<Row, Assumption>;

struct Scenario {
  std::string name;
  Source source;
  std::map<SeriesId, AssumedPath> paths;  ///< Only of dates that are forecast. None is empty.
};

/// The series' values at the steps from 1 to `steps`: as assumed, and wherever nothing is, with the
/// growth of the model's own path. NaN where that takes a value that is missing.
std::vector<double> follow(const PanelData& panel, SeriesId series, const AssumedPath& assumed,
                           const LevelPath& model, Row origin, int steps);

}  // namespace aggcast
