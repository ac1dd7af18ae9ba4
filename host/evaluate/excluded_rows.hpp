// `--exclude`, from the text of its periods to rows of the data.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/data/panel_data.hpp"

namespace aggcast {

/// As `Treatment::excluded`. A period outside the data gets a warning.
/// @throws InputError for a text that is no period, undated data, or if no row is left.
std::vector<RowSpan> excluded_rows(const PanelData& panel, std::span<const std::string> periods,
                                   std::vector<std::string>& warnings);

}  // namespace aggcast
