// forecasts.csv, components.csv and subtotals.csv.
#pragma once

#include <string>
#include <vector>

#include "host/core/table_builder.hpp"
#include "host/evaluate/bands.hpp"
#include "host/evaluate/outcomes.hpp"

namespace aggcast {

class ForecastTables {
 public:
  explicit ForecastTables(const Setup& setup);

  void add(const Outcome& outcome, const Bands& bands);

  /// Each may be called once.
  [[nodiscard]] Table forecasts() { return finish(forecasts_, forecast_bands_); }
  [[nodiscard]] Table components() { return finish(components_, component_bands_); }
  [[nodiscard]] Table subtotals() { return finish(subtotals_, subtotal_bands_); }

 private:
  [[nodiscard]] Table finish(TableBuilder& table, BandColumns& bands) const;

  const Setup& setup_;
  std::vector<std::string> dates_;  // by row, on past the data's end
  TableBuilder forecasts_, components_, subtotals_;
  BandColumns forecast_bands_, component_bands_, subtotal_bands_;
};

}  // namespace aggcast
