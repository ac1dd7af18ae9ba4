#pragma once

#include "kernels/cpu/device.hpp"

namespace aggcast::kernels::cpu {

void lasso(const Device& device, const LassoBatch& batch, const LassoResult& result);

}  // namespace aggcast::kernels::cpu
