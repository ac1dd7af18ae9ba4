// Names that the result files give to what is no scenario or series of the user's.
#pragma once

namespace aggcast {

inline constexpr const char *kBaseScenario = "base", *kResidual = "(residual)";

}  // namespace aggcast
