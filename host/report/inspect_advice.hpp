// What to run on a panel, from what is in it.
#pragma once

#include <span>
#include <string>

#include "host/report/inspect_summary.hpp"

namespace aggcast {

/// Commands that can be pasted into a shell, for the first series. Nothing for data that are in no
/// file, or that cannot be forecast.
std::string advice(const PanelData& panel, std::span<const SeriesSummary> summaries);

}  // namespace aggcast
