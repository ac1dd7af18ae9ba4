#pragma once

#include <memory>

#include "host/data/panel_data.hpp"
#include "host/io/read/sheet.hpp"

namespace aggcast {

/// The cells of the file at the source's path. It also sets the source's hash.
std::unique_ptr<Sheet> open_source(Source& source);

}  // namespace aggcast
