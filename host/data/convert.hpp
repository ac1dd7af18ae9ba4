// From a series' own frequency to a run's (docs/real-time.md).
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>

#include "host/data/own_series.hpp"

namespace aggcast {

enum class Summary : std::uint8_t { mean, sum, last };

struct Conversion {
  Summary how = Summary::mean;
  /// Nothing later is read.
  OwnSeries::Period known = std::numeric_limits<OwnSeries::Period>::max();
  /// An incomplete row is completed by forecast from this row on, and before it is missing.
  Row completes_from = std::numeric_limits<Row>::max();
  std::optional<int> window;  ///< The rows that such a forecast is estimated on.
};

/// Fills `out` with the rows from `first` on. A coarser series holds each value from the row in
/// which its period ends. Returns the last row that was completed by forecast.
std::optional<Row> convert(const OwnSeries& series, const Conversion& conversion, Row first,
                           std::span<double> out);

/// `data` at a frequency, over the part of its files' spans that is `kept`. An incomplete row is
/// missing. `how` is by series, or empty for means. @throws InputError if no row is left.
PanelData convert(const PanelData& data, int periods_per_year, std::span<const Summary> how,
                  DateSpan kept);

}  // namespace aggcast
