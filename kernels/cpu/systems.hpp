#pragma once

#include "kernels/api/systems.hpp"
#include "kernels/cpu/device.hpp"

namespace aggcast::kernels::cpu {

void var(const Device& device, const VarBatch& batch, const VarResult& result);
void bvar(const Device& device, const BvarBatch& batch, const BvarResult& result);

}  // namespace aggcast::kernels::cpu
