// Whether an autoregression that is run forward blows up.
#pragma once

#include <vector>

namespace aggcast {

/// `slopes[j]` is that of the value j + 1 periods back. True if some disturbance grows by a factor
/// of `growth` a period or more.
bool has_root_beyond(std::vector<double> slopes, double growth);

}  // namespace aggcast
