// Which column of a panel's table of weights belongs to which series.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "host/data/series_list.hpp"

namespace aggcast {

/// The file, and with a row of the table its line.
std::string weights_place(const PanelData& panel, int row = -1);

/// Nothing if the panel has no table.
std::optional<int> weight_column(const PanelData& panel, SeriesId series);
/// @throws InputError that names the series.
int require_weight_column(const PanelData& panel, SeriesId series);

/// @throws InputError for a column that names no series.
void check_weight_names(const PanelData& panel);

/// If `total` has no column, gives it the sum of its parts', so that it can be a part in turn.
void add_weight_column(PanelData& panel, SeriesId total, std::span<const SignedSeries> parts);

}  // namespace aggcast
