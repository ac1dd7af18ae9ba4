// The units in which forecasts are written and scored.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "host/core/numbers.hpp"
#include "host/data/panel_data.hpp"

namespace aggcast {

enum class Measure : std::uint8_t {
  transformed,
  level,
  pop,
  annualised,
  yoy,
  annual,
  horizon_mean
};

std::span<const std::string> measure_names();
const std::string& name_of(Measure measure);
bool is_growth_rate(Measure measure);

/// Whether some levels are above zero and some below, which leaves growth rates meaningless.
bool changes_sign(std::span<const double> levels);
/// Whether the series is of rates, or keeps its sign.
bool has_growth(const PanelData& panel, SeriesId series);

/// One series around an origin: two years of history, then steps 1 and on.
class LevelPath {
 public:
  /// The published levels, with NaN past the end of the data.
  LevelPath(const PanelData& panel, SeriesId series, Row origin, int steps);

  /// Step 0 is the origin.
  [[nodiscard]] double level(int step) const { return levels_[history_ + step]; }
  /// The same, or NaN unless the step is in the history.
  [[nodiscard]] double past(int step) const {
    return step <= 0 && step >= -history_ ? level(step) : kMissing;
  }
  void set_level(int step, double level) { levels_[history_ + step] = level; }
  [[nodiscard]] int history() const { return history_; }

  /// Replaces the steps after the origin by forecasts in `measure`, from which levels follow.
  void set_forecasts(Measure measure, Transform transform, std::span<const double> values);

  /// NaN if something that it needs is missing. `transform` is the one that `transformed` means.
  /// The measure `level` of a series of rates is its index, with 100 before the first of them.
  [[nodiscard]] double measure(Measure measure, Transform transform, int step) const;

 private:
  [[nodiscard]] double transformed(Transform transform, int step) const;
  [[nodiscard]] double year_total(int last_step) const;
  [[nodiscard]] double level_of_forecast(int step) const;
  [[nodiscard]] bool needs_index(Measure measure) const;
  [[nodiscard]] LevelPath index_for(Measure measure, int step) const;

  int per_year_, history_;
  Units units_;
  // Where the index of a series of rates is known from.
  int base_step_ = 0;
  double base_ = 100;
  std::vector<double> levels_;
  Measure forecast_measure_ = Measure::transformed;
  Transform forecast_transform_ = Transform::none;
  std::span<const double> forecasts_;
};

}  // namespace aggcast
