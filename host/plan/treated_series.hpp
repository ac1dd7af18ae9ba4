// One series inside one window: its gaps filled, and its breaks, seasons and outliers taken out
// (docs/treatments.md).
#pragma once

#include <array>

#include <cstdint>
#include <vector>

#include "host/data/view.hpp"
#include "host/plan/treatment.hpp"

namespace aggcast {

struct TreatedSeries {
  struct Change {
    enum class Kind : std::uint8_t { fill, level_shift, outlier, seasonal, too_short_for_seasons };

    Kind kind;
    Row row = -1;  ///< None for the seasons.
  };

  TreatedSeries(const PanelData& panel, Variable variable, const Treatment& treatment, Row origin);

  /// What a forecast of `values` for this step lacks of the series itself.
  [[nodiscard]] double lacks(int step) const;

  /// These three have the rows from 0 to the origin.
  std::vector<double> levels;   ///< As known, and filled.
  std::vector<double> values;   ///< What models see.
  std::vector<double> removed;  ///< The transformed levels, less `values`.
  Row first_observed = 0;
  std::vector<Change> changes;

  std::vector<double> next_year;           ///< `lacks` repeats this.
  std::array<double, 2> at_first_steps{};  ///< And adds these.
};

/// Whether any series of the panel can be treated at all.
bool treats_series(const PanelData& panel, const Treatment& treatment);
/// Whether `TreatedSeries` may differ from the column of a view of the panel.
bool may_be_treated(const PanelData& panel, const View& view, Column column,
                    const Treatment& treatment, Row origin);

}  // namespace aggcast
