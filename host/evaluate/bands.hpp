// Prediction intervals as offsets, which can be put round any forecast of their model.
#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "host/core/table_builder.hpp"
#include "host/data/panel_data.hpp"

namespace aggcast {

struct Band {
  /// The lower and upper end. They are NaN if there is no band or no forecast.
  [[nodiscard]] std::pair<double, double> around(double forecast, int level) const;

  std::vector<double> half_widths;  ///< By level. None if too few errors are known.
  /// If there is one, the widths are logarithms of ratios of the distance from it.
  std::optional<double> floor;
};

/// Of one target in one measure.
struct Bands {
  [[nodiscard]] const std::vector<Band>& of(int model, SeriesId series) const {
    return cells.at({model, series});
  }

  std::vector<double> levels;  ///< In per cent, ascending. None if no intervals are wanted.
  /// By model and series, in a grid's order.
  std::map<std::pair<int, SeriesId>, std::vector<Band>> cells;
};

/// A table's columns `lower_80`, `upper_80` and so on.
class BandColumns {
 public:
  /// Once for each of the table's rows.
  void add(const Bands& bands, int model, SeriesId series, int cell, double forecast);
  void move_to(TableBuilder& table);

 private:
  std::map<double, std::pair<std::vector<double>, std::vector<double>>> ends_;  // by level
};

}  // namespace aggcast
