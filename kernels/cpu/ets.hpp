#pragma once

#include "kernels/api/ets.hpp"
#include "kernels/cpu/device.hpp"

namespace aggcast::kernels::cpu {

void ets(const Device& device, const EtsBatch& batch, const EtsResult& result);

}  // namespace aggcast::kernels::cpu
