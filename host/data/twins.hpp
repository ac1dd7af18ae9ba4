// A component with a lead must keep its dates to add up, yet as a predictor its lag 0 is the latest
// period known. So it has a twin, which is shifted.
#pragma once

#include "host/data/panel_data.hpp"

namespace aggcast {

bool needs_twins(const PanelData& panel);
/// After all other series, and under the names of their originals.
void add_twins(PanelData& panel);

/// The rows in which any series, shifted by its lead, holds one of the periods.
std::vector<RowSpan> rows_holding(std::span<const RowSpan> periods, const PanelData& panel);

}  // namespace aggcast
