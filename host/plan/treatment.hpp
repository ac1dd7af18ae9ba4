// What every fit of a run sees of the data.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "host/core/calendar.hpp"

namespace aggcast {

enum class Fill : std::uint8_t { none, em, interpolate, forecast };
enum class Seasonality : std::uint8_t { none, adjust, automatic };

struct Treatment {
  std::optional<int> window;  ///< Nothing: expanding.
  Fill fill = Fill::none;
  Seasonality seasonality = Seasonality::none;
  bool adjusts_outliers = false;
  bool differences_once = false;  ///< What the transform `auto` does under the preset `auto`.
  std::vector<RowSpan> excluded;  ///< From estimation. They are ascending and do not touch.

  [[nodiscard]] Row first_row(Row origin) const {
    return window ? std::max(origin - *window + 1, 0) : 0;
  }
  /// Whether the levels that a forecast builds on may differ from the panel's, so that a step must
  /// hand them on with `Paths::fill_history`.
  [[nodiscard]] bool has_own_histories() const { return fill != Fill::none; }
};

}  // namespace aggcast
