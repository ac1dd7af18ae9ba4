#pragma once

#include "host/models/system.hpp"

namespace aggcast {

/// How much each series' one-step error adds to that of what the system is tuned on, series by
/// series and then date by date. NaN on a date for which the aggregation rule is not known.
///
/// For a total this is the rule's derivative, in the series' transforms, at the levels of the date
/// before: under `sum` and `logdiff`, the parts' lagged shares.
std::vector<double> error_weights(const View& view, const System& system);

/// For a system that is tuned on a total.
bool has_every_part(const View& view, const System& system);

}  // namespace aggcast
