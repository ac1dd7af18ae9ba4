// `--preset auto`, which serves when no model is named (docs/auto.md).
#pragma once

#include <span>

#include "host/evaluate/setup.hpp"

namespace aggcast {

inline constexpr const char* kAutoPreset = "auto";

/// With the models of a target that has components.
Preset auto_preset();

/// With the models that suit all of these targets.
Preset auto_preset(std::span<const Question> questions, const Transforms& transforms);

}  // namespace aggcast
