#include "host/data/scenario.hpp"

namespace aggcast {
namespace {

using Kind = Assumption::Kind;

double factor_of(const Assumption& assumption) { return 1 + assumption.value / 100; }

// `path` holds the scenario up to the step before.
double assumed_level(const Assumption& assumption, const LevelPath& model, const LevelPath& path,
                     int step, int per_year) {
  switch (assumption.kind) {
    case Kind::value: return assumption.value;
    case Kind::pop: return path.level(step - 1) * factor_of(assumption);
    case Kind::yoy: return path.level(step - per_year) * factor_of(assumption);
    case Kind::add: break;
  }
  return model.level(step) * factor_of(assumption);
}

// The same for a series of rates, whose level is the index that they chain into.
double assumed_rate(const Assumption& assumption, const LevelPath& model, const LevelPath& path,
                    int step, int per_year, Units units) {
  const auto growth = [&](const LevelPath& rates, int first, int last) {
    double product = 1;
    for (int each = first; each <= last; ++each) product *= growth_factor(units, rates.level(each));
    return product;
  };
  const double factor = factor_of(assumption);
  switch (assumption.kind) {
    case Kind::value: return assumption.value;
    case Kind::pop: return units == Units::pop ? assumption.value : rate_of(units, factor);
    case Kind::yoy: return rate_of(units, factor / growth(path, step - per_year + 1, step - 1));
    case Kind::add: break;
  }
  return rate_of(units, factor * growth(model, 1, step) / growth(path, 1, step - 1));
}

// Where a growth rate means nothing, the model's change goes on instead.
double resumed_level(const LevelPath& model, double before, int step, bool grows) {
  const double from = model.level(step - 1), to = model.level(step);
  if (before == from) return to;
  return grows && from * to > 0 && from * before > 0 ? before * (to / from) : before + (to - from);
}

}  // namespace

std::vector<double> follow(const PanelData& panel, SeriesId series, const AssumedPath& assumed,
                           const LevelPath& model, Row origin, int steps) {
  const Units units = panel.series[series].units;
  const int per_year = panel.calendar.periods_per_year();
  const bool grows = has_growth(panel, series);
  LevelPath path = model;
  std::vector<double> values;
  for (int step = 1; step <= steps; ++step) {
    double value = model.level(step);
    if (const auto found = assumed.find(origin + step); found != assumed.end()) {
      value = units == Units::level
                  ? assumed_level(found->second, model, path, step, per_year)
                  : assumed_rate(found->second, model, path, step, per_year, units);
    } else if (units == Units::level && step > 1) {
      value = resumed_level(model, path.level(step - 1), step, grows);
    }
    path.set_level(step, values.emplace_back(value));
  }
  return values;
}

}  // namespace aggcast
