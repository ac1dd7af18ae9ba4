#include "host/data/known_levels.hpp"

#include <algorithm>

namespace aggcast {

void known_levels(const PanelData& panel, SeriesId series, Row /*first*/, Row origin,
                  std::span<double> out) {
  std::ranges::copy(panel.levels(series).first(origin + 1), out.begin());
}

}  // namespace aggcast
