// Prediction intervals and their coverage, as printed.
#pragma once

#include "host/evaluate/scores.hpp"

namespace aggcast {

/// A row for each level of each of the first `models`. Empty if none has intervals.
std::string coverage_block(const Contest& contest, const Scores& scores, int models);

/// A line under a model's forecasts, and the column of forecasts.csv that it shows.
struct BandLine {
  std::string label, column;
};

/// The ends of every interval.
std::vector<BandLine> band_lines(const Table& forecasts);

}  // namespace aggcast
