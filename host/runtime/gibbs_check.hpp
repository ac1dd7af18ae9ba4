// The Gibbs kernel's part in `compare_devices`.
#pragma once

#include <vector>

#include "host/runtime/device.hpp"

namespace aggcast {

/// All that each sampler produces from chains [first, end), chain by chain.
std::vector<double> check_gibbs(const Device& device, int first, int end);

}  // namespace aggcast
