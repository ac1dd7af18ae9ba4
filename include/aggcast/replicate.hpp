#pragma once

#include <optional>
#include <string>

#include <aggcast/context.hpp>
#include <aggcast/options.hpp>
#include <aggcast/panel.hpp>
#include <aggcast/result.hpp>

namespace aggcast {

struct ReplicateOptions {
  /// `boosting`: Tables 1 and 2 of Zeng (2017). `weights`: Tables 3 and 4 of Brüggemann and
  /// Lütkepohl (2011).
  std::string study;
  std::optional<int> runs;     ///< By default, as many as the paper made.
  std::string weight_process;  ///< For `weights`: `var`, the default, or `random_walk`.
};

/// Reruns a paper's Monte Carlo. The table `replication` has each cell beside the printed one.
/// @throws InputError for an unknown study.
[[nodiscard]] AGGCAST_API Result replicate(const Context& context, const ReplicateOptions& options);

/// The study `weights`, on processes fitted to the panel. `data` chooses the target, its
/// components, their transforms and the dates, as for a backtest.
/// @throws InputError also for a study that takes no data, or a fitted process that is not stable.
[[nodiscard]] AGGCAST_API Result replicate(const Context& context, const Panel& panel,
                                           const Options& data, const ReplicateOptions& options);

}  // namespace aggcast
