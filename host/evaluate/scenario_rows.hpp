// A scenario's rows, under those of the base in the same table.
#pragma once

#include <span>

#include "host/core/table_builder.hpp"

namespace aggcast {

/// Each of `scenarios` has the rows of `base`, with numbers of its own.
Table with_scenarios(const Table& base, std::span<const NamedTable> scenarios);

}  // namespace aggcast
