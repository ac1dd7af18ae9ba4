// Changes so far beyond a series' usual ones that they are mistakes or breaks.
#pragma once

#include <span>
#include <vector>

namespace aggcast {

/// The places of values that jump from both neighbours. A shift or a recurring peak is none.
/// Gaps are NaN. The first and the last value have one neighbour, so they must also differ from it
/// fivefold, which `are_logs` bears on.
std::vector<int> lone_outliers(std::span<const double> values, bool are_logs);

/// Whether the last change is such a one, so that nothing shows yet if it will go on.
bool ends_in_jump(std::span<const double> values);

}  // namespace aggcast
