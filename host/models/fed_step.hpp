#pragma once

#include "host/models/model.hpp"

namespace aggcast {

/// The step whose forecast the term takes, in the equation's forecast for `step`. Below 1 if it
/// takes none.
inline int fed_step(const FittedEquation::Term& term, int step) {
  if (term.lag >= 0) return step - term.lag;
  return term.lag == -step ? step : 0;
}

}  // namespace aggcast
