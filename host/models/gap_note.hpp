#pragma once

namespace aggcast {

inline constexpr const char* kGapNote =
    "these predictors are set aside wherever they have a gap in the window: {}.\n"
    "--fill em keeps them.";

}  // namespace aggcast
