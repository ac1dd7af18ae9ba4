// Which series play which part, and what models see of each.
#pragma once

#include <vector>

#include "host/evaluate/presets.hpp"
#include "host/evaluate/structure.hpp"
#include "host/strategies/strategy.hpp"

namespace aggcast {

struct Transforms {
  /// `preset` may be null. @throws InputError for an unknown series or transform.
  Transforms(const PanelData& panel, const SeriesLookup& lookup,
             const std::vector<std::string>& rules, const Preset* preset);

  std::vector<Transform> by_series;
  std::vector<bool> by_default;  ///< Neither an option nor the series' file chose it.
  std::vector<bool> by_option;   ///< `--transform` chose it.
  std::vector<bool> automatic;   ///< As in `Target`.
};

/// The result refers to the first three arguments.
/// @throws InputError for an unknown series, an empty target, or weights that do not fit the parts.
std::vector<Target> resolve_targets(const Structure& structure, const SeriesLookup& lookup,
                                    const Transforms& transforms, const Options& options);

}  // namespace aggcast
