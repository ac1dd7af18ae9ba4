#pragma once

#include <span>

#include <aggcast/table.hpp>

#include "host/data/panel_data.hpp"

namespace aggcast {

/// `series,date,value` for every observed value of these series, on their own dates.
Table observations(const PanelData& panel, std::span<const SeriesId> series);

/// The first and last row that have a value. There must be one.
std::pair<Row, Row> observed_span(std::span<const double> levels);

}  // namespace aggcast
