// The priors of `ucsv`, which a series' first values set.
#pragma once

#include "host/models/sampler.hpp"

namespace aggcast {

/// The trend of Hodrick and Prescott (1997), which runs on through missing values.
std::vector<double> hodrick_prescott(std::span<const double> values, double smoothing);

/// How many of so many values set the priors.
inline int training_size(int observed, int asked) { return std::min(asked, observed / 2); }

/// Period 0 is the last of the training sample. The chain's variances are left to the caller.
ScaledSeries scaled_for_ucsv(std::span<const double> values, int training, double smoothing,
                             double initial_variance);

}  // namespace aggcast
