#pragma once

#include "kernels/api/reconcile.hpp"

namespace aggcast::kernels::cpu {

void reconcile(const ReconcileBatch& batch, const ReconcileResult& result);

}  // namespace aggcast::kernels::cpu
