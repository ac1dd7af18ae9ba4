// A series as it was known at an origin.
#pragma once

#include <span>

#include "host/data/panel_data.hpp"

namespace aggcast {

/// Sets rows 0 to `origin` of `out`. Whatever is estimated uses the window from `first` alone.
void known_levels(const PanelData& panel, SeriesId series, Row first, Row origin,
                  std::span<double> out);

}  // namespace aggcast
