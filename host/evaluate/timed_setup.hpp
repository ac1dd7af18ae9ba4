#pragma once

#include <memory>

#include "host/evaluate/setup.hpp"

namespace aggcast {

/// A set-up on the data at the run's frequency, with their leads and vintages. `whole` must outlive
/// it. @throws InputError
std::shared_ptr<const Setup> set_up(Command command, const PanelData& whole, const Options& asked);

/// A backtest like `run`, which has a timing, on what one origin knew and with that origin alone.
/// Null if it knew nothing of a target.
std::shared_ptr<const Setup> set_up_at(const Setup& run, Row origin);

}  // namespace aggcast
