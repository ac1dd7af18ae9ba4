#pragma once

#include <string>

#include "host/evaluate/revisions/revisions.hpp"

namespace aggcast {

/// The first target's change from the run in `folder`, by cause and by its largest components.
std::string summarise(const Revisions& revisions, const std::string& folder,
                      const Calendar& calendar);

}  // namespace aggcast
