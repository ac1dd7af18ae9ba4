#pragma once

#include "host/strategies/strategy.hpp"
#include "host/studies/bruggemann_tables.hpp"

namespace aggcast::bruggemann {

/// The processes of a target's transformed components and of their weights, fitted to the last
/// stretch in which all are known. `description` says what they came to.
/// @throws InputError if that is too short, or a VAR is not stable.
Design fit_design(const Compute& compute, const Target& target, bool weights_walk,
                  std::string& description);

}  // namespace aggcast::bruggemann
