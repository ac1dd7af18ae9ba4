#pragma once

#include "kernels/cpu/device.hpp"

namespace aggcast::kernels::cpu {

void gets(const Device& device, const GetsBatch& batch, const GetsResult& result);

}  // namespace aggcast::kernels::cpu
