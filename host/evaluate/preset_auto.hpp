// `--preset auto`, which serves when no model is named (docs/auto.md).
#pragma once

#include <vector>

#include "host/evaluate/setup.hpp"

namespace aggcast {

inline constexpr const char* kAutoPreset = "auto";

/// With the models of a target that has components.
Preset auto_preset();

/// As `named_models`, but each target gets the preset's models that it would get alone.
std::vector<NamedModel> auto_models(const Setup& setup);

}  // namespace aggcast
