// Series that a file holds as rates of change, and the index that they stand for.
#pragma once

#include <span>
#include <string>

#include "host/data/aggregation.hpp"
#include "host/data/measure.hpp"

namespace aggcast {

std::span<const std::string> units_names();
const std::string& name_of(Units units);

/// The index over that of the period before.
double growth_factor(Units units, double rate);

/// The index along a path of rates, with 1 at the first of its steps.
/// A gap leaves NaN from there on, so `first_step` is no earlier than it must be.
LevelPath chained(LevelPath rates, Units units, int first_step, int last_step);

/// One series around an origin, in any measure.
class Measurer {
 public:
  /// `path` has the series' own units.
  Measurer(const PanelData& panel, SeriesId series, Units units, Row origin, const LevelPath& path);

  /// As `LevelPath::measure`. The level of a series of rates is its index, with 100 before the
  /// first of them, and transforms apply to the rates.
  [[nodiscard]] double operator()(Measure measure, Transform transform, int step) const;

 private:
  [[nodiscard]] double index_at_origin() const;

  std::span<const double> published_;
  Units units_;
  Row origin_;
  int per_year_;
  const LevelPath& path_;
};

/// How many periods' changes make a measure of growth.
int periods_in(Measure measure, int periods_per_year);

}  // namespace aggcast
