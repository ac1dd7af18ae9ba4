#include "host/data/rates.hpp"

#include <array>
#include <cmath>

#include "host/core/numbers.hpp"

namespace aggcast {

std::span<const std::string> units_names() {
  static const std::array<std::string, 3> names = {"level", "pop", "logdiff"};
  return names;
}

const std::string& name_of(Units units) { return units_names()[static_cast<int>(units)]; }

double growth_factor(Units units, double rate) {
  return units == Units::pop ? 1 + rate / 100 : std::exp(rate);
}

LevelPath chained(LevelPath rates, Units units, int first_step, int last_step) {
  rates.set_level(first_step, 1);
  for (int step = first_step + 1; step <= last_step; ++step) {
    rates.set_level(step, rates.level(step - 1) * growth_factor(units, rates.level(step)));
  }
  return rates;
}

int periods_in(Measure measure, int periods_per_year) {
  if (measure == Measure::annual) return 2 * periods_per_year - 1;
  return measure == Measure::yoy ? periods_per_year : 1;
}

Measurer::Measurer(const PanelData& panel, SeriesId series, Units units, Row origin,
                   const LevelPath& path)
    : published_(panel.levels(series)),
      units_(units),
      origin_(origin),
      per_year_(panel.calendar.periods_per_year()),
      path_(path) {}

double Measurer::index_at_origin() const {
  double index = 100;
  bool has_started = false;
  for (Row row = 0; row <= origin_; ++row) {
    const double rate =
        origin_ - row <= path_.history() ? path_.level(row - origin_) : published_[row];
    has_started = has_started || !is_missing(rate);
    if (has_started) index *= growth_factor(units_, rate);
  }
  return index;
}

double Measurer::operator()(Measure measure, Transform transform, int step) const {
  if (units_ == Units::level || (measure != Measure::level && !is_growth_rate(measure))) {
    return path_.measure(measure, transform, step);
  }
  if (measure == Measure::level) {
    return index_at_origin() * chained(path_, units_, 0, step).level(step);
  }
  // As published, without a round trip.
  if (measure == Measure::pop && units_ == Units::pop) return path_.level(step);
  return chained(path_, units_, step - periods_in(measure, per_year_), step)
      .measure(measure, transform, step);
}

}  // namespace aggcast
