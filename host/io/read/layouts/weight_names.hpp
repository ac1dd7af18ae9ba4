#pragma once

#include <span>

#include "host/io/read/layouts/table.hpp"

namespace aggcast {

/// The names of a data file's series, without its label, and their keys.
struct NamedSeries {
  std::string path;
  std::vector<std::string> names;
  SeriesKeys keys;
};

/// Gives weights that have keys the names of the series with the same codes. Those of no series are
/// left out with a warning, since a download has codes that nobody mistyped.
/// @throws InputError if the weights and the data vary in different keys.
DatedRows named_as_data(DataTable weights, std::span<const NamedSeries> data);

}  // namespace aggcast
