// The earlier run's data, brought up to date one cause at a time. They keep that run's series and
// first date, since others are a change of settings.
#pragma once

#include <optional>

#include "host/data/panel_data.hpp"

namespace aggcast {

/// `old` with today's values up to each series' last old one. Nothing if none differs.
std::optional<PanelData> with_revised_values(const PanelData& old, const PanelData& now);
/// `revised` with today's values after each series' last in `old`. Nothing if there is none.
std::optional<PanelData> with_new_values(const PanelData& revised, const PanelData& old,
                                         const PanelData& now);

/// The rows that are dated in or before the period of `origin`, or all if none is.
std::optional<WeightTable> weights_known_at(std::optional<WeightTable> weights,
                                            const Calendar& calendar, Row origin);
bool are_same(const std::optional<WeightTable>& left, const std::optional<WeightTable>& right);

}  // namespace aggcast
