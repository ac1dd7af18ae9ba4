#pragma once

#include <aggcast/context.hpp>
#include <aggcast/options.hpp>
#include <aggcast/panel.hpp>
#include <aggcast/result.hpp>

namespace aggcast {

/// Refits every model at every origin, forecasts, and scores the forecasts. With no model
/// and no preset, it runs the preset `auto`, as `forecast` does.
///
/// The result has the tables `forecasts`, `scores` and `selection`, and more as the options ask
/// (docs/files.md). A failed fit leaves empty cells and a warning.
/// @throws InputError for bad options or data, or a model that can be fitted at no origin.
[[nodiscard]] AGGCAST_API Result backtest(const Context& context, const Panel& panel,
                                          const Options& options);

/// Forecasts from each target's last observation, whatever the options say of origins.
///
/// The result has the tables `forecasts`, `components`, `contributions`, `selection` and `data`,
/// and more as the options ask (docs/files.md).
/// @throws InputError as `backtest` does.
[[nodiscard]] AGGCAST_API Result forecast(const Context& context, const Panel& panel,
                                          const Options& options);

}  // namespace aggcast
