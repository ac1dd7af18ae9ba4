#pragma once

#include <span>
#include <string>

#include "host/report/inspect_summary.hpp"

namespace aggcast {

/// The files, a table of the series and what looks wrong, within 100 columns.
std::string inspection_text(const PanelData& panel, std::span<const SeriesSummary> summaries);
/// Its line on the weights, if there are any.
std::string weights_text(const PanelData& panel);

}  // namespace aggcast
