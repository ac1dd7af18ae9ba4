// Papers' models and designs, as options.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <aggcast/options.hpp>

#include "host/data/transform.hpp"

namespace aggcast {

struct Preset {
  std::string name, summary;
  std::string source;  ///< The heading in docs/papers.md that has its departures from the paper.
  /// Built outside the preset's braces, where GCC 12 destroys it twice if a later member throws.
  Options options;
  std::optional<Transform> transform;  ///< For a series that has no code in its file. Or `auto`.
  int origins = 0;     ///< If not 0, the default: this many, all with an outcome at every horizon.
  int path_block = 0;  ///< If not 0, tests over several horizons take moving blocks this long.
  std::vector<std::string> notes;
  bool has_own_weights = false;  ///< It stands for `--weights own`, unless a file gives some.
  /// If not null, the models under a `--window`.
  std::vector<std::string> (*models_in)(int window) = nullptr;
};

const std::vector<Preset>& preset_registry();

/// Null for an empty name. @throws InputError for an unknown one.
const Preset* find_preset(const std::string& name);

/// `asked`, with the preset's design wherever it is silent. Models are left to the caller.
Options with_design_of(const Preset& preset, Options asked);

}  // namespace aggcast
