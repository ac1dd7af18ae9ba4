#include "host/evaluate/bands.hpp"

#include <cmath>

#include "host/core/numbers.hpp"
#include "host/io/read/interval_columns.hpp"

namespace aggcast {

std::pair<double, double> Band::around(double forecast, int level) const {
  if (half_widths.empty()) return {kMissing, kMissing};
  const auto end = [&](double offset) {
    const double value =
        forecast + (floor ? std::abs(forecast - *floor) * std::expm1(offset) : offset);
    return std::isfinite(value) ? value : kMissing;
  };
  return {end(-half_widths[level]), end(half_widths[level])};
}

void BandColumns::add(const Bands& bands, int model, SeriesId series, int cell, double forecast) {
  for (int level = 0; level < count(bands.levels); ++level) {
    const auto [lower, upper] = bands.of(model, series)[cell].around(forecast, level);
    auto& [lowers, uppers] = ends_[bands.levels[level]];
    lowers.push_back(lower);
    uppers.push_back(upper);
  }
}

void BandColumns::move_to(TableBuilder& table) {
  for (auto& [level, ends] : ends_) {
    table.add_column(at_level("lower", level), Table::Kind::number, std::move(ends.first));
    table.add_column(at_level("upper", level), Table::Kind::number, std::move(ends.second));
  }
}

}  // namespace aggcast
