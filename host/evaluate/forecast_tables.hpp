// forecasts.csv, components.csv and subtotals.csv.
#pragma once

#include <string>
#include <vector>

#include "host/core/table_builder.hpp"
#include "host/evaluate/outcomes.hpp"

namespace aggcast {

class ForecastTables {
 public:
  explicit ForecastTables(const Setup& setup);

  void add(const Outcome& outcome);

  /// Each may be called once.
  [[nodiscard]] Table forecasts() { return finish(forecasts_); }
  [[nodiscard]] Table components() { return finish(components_); }
  [[nodiscard]] Table subtotals() { return finish(subtotals_); }

 private:
  [[nodiscard]] Table finish(TableBuilder& table) const;

  const Setup& setup_;
  std::vector<std::string> dates_;  // by row, on past the data's end
  TableBuilder forecasts_, components_, subtotals_;
};

}  // namespace aggcast
