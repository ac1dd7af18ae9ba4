// Cobb's (2017) multilevel reconciliation, with equal reliabilities. See docs/grouping.md.
#pragma once

#include <span>

namespace aggcast {

/// Sets `out` to the components' `forecasts`, moved so that their sum under `weights` is `group`,
/// the group's own forecast. One with weight 0 stays as it is, and may be missing.
///
/// Each takes a share of the gap in proportion to the size of its weighted forecast, which scales
/// them all alike if those have one sign. Returns false if they have not, or are all 0 and share
/// the gap equally: the note to give then is `kAdditiveNote`.
bool make_consistent(std::span<const double> weights, std::span<const double> forecasts,
                     double group, std::span<double> out);

/// The same for a rule in logarithms: `log_group` is to be the weighted sum of the logarithms of
/// `out`. All move by one factor, or by its inverse where the weight is negative.
void make_consistent_in_logs(std::span<const double> weights, std::span<const double> forecasts,
                             double log_group, std::span<double> out);

inline constexpr const char* kAdditiveNote =
    "some groups of {} have components of both signs, or only zeros.\n"
    "The gap to such a group's own forecast is shared out by the components' sizes.";

}  // namespace aggcast
