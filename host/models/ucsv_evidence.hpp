// The marginal likelihood of `ucsv`, by Chib's (1995) method.
#pragma once

#include "host/models/sampler.hpp"

namespace aggcast {

struct EvidenceSettings {
  int particles, burn, draws;  ///< The last two are for each reduced run.
};

/// The log likelihood of `values` from period 1, with `point`'s log variances as the initial ones
/// and its variances as those of their steps. Each particle carries the trend's Kalman filter.
double particle_log_likelihood(std::span<const double> values, const kernels::GibbsChain& point,
                               int particles, std::uint64_t stream);

/// For each series of one main run, which recorded every quantity.
std::vector<double> ucsv_log_evidence(const Compute& compute, std::span<const SeriesDraws> draws,
                                      const EvidenceSettings& settings, Task& task);

}  // namespace aggcast
