#pragma once

#include <aggcast/context.hpp>
#include <aggcast/options.hpp>
#include <aggcast/panel.hpp>
#include <aggcast/result.hpp>

namespace aggcast {

/// Rebuilds each target from its components, which default to `rest`, and splits its changes among
/// them (docs/aggregation.md).
///
/// The result has the tables `aggregate` and `contributions`.
/// @throws InputError for bad options or weights, or a target that can be rebuilt in no period.
[[nodiscard]] AGGCAST_API Result aggregate(const Context& context, const Panel& panel,
                                           const Options& options);

}  // namespace aggcast
