#pragma once

#include "host/evaluate/fit_tables.hpp"

namespace aggcast {

/// Names the fits that forecast far outside all that their series has been, which in a sum of
/// hundreds would otherwise be hard to find.
void note_wild_forecasts(const PanelData& panel, std::span<const EquationOf> equations,
                         Notes& notes);

}  // namespace aggcast
