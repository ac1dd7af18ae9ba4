#pragma once

#include "kernels/cpu/device.hpp"

namespace aggcast::kernels::cpu {

void gibbs(const Device& device, const GibbsBatch& batch, const GibbsResult& result);

}  // namespace aggcast::kernels::cpu
