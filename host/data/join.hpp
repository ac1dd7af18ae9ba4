#pragma once

#include <vector>

#include "host/data/panel_data.hpp"

namespace aggcast {

/// The series of one or more panels without weights, in order, over the union of their dates.
/// If they are daily or differ in frequency, they are also kept as `files`.
/// @throws InputError if one has no dates.
PanelData join_by_date(std::vector<PanelData> parts);

}  // namespace aggcast
