#include "host/data/contributions.hpp"

#include <cmath>
#include <numeric>

#include "host/core/numbers.hpp"

namespace aggcast {
namespace {

// Turns the parts of a log change into parts of the relative change.
double per_log_change(double change) { return change == 0 ? 1 : std::expm1(change) / change; }

}  // namespace

Contributions::Contributions(const Aggregation& aggregation, Row first, Row origin,
                             const History& history)
    : aggregation_(aggregation),
      first_(first),
      origin_(origin),
      first_row_(history.first_row),
      is_rate_(aggregation.total_units() != Units::level),
      periods_(history.totals.size()) {
  Row last = first_row_;
  for (Row row = first_row_ + 1; row < first_row_ + count(periods_); ++row) {
    const bool crosses_gap = last < row - 1 && at(last).run > 0 && is_one_step(last, row);
    if ((crosses_gap && add_step(history, last, row)) || add_step(history, row - 1, row))
      last = row;
  }
}

// Whether the rule needs none of the periods between.
bool Contributions::is_one_step(Row from, Row to) const {
  if (is_rate_ || aggregation_.compounds()) return false;
  const auto link = aggregation_.link(origin_, to);
  if (link == Aggregation::Link{from, from}) return true;
  return link == aggregation_.link(origin_, from) &&
         aggregation_.weights(first_, origin_, from).values ==
             aggregation_.weights(first_, origin_, to).values;
}

bool Contributions::add_step(const History& history, Row from, Row to) {
  const double total_before = history.totals[from - first_row_];
  const double total = history.totals[to - first_row_];
  const std::vector<double>& parts = history.parts[to - first_row_];
  const RuleStep step = aggregation_.step(
      first_, origin_, to, history.parts[from - first_row_], total_before, [&](int part, Row row) {
        return row >= first_row_ && row <= origin_ ? history.parts[row - first_row_][part]
                                                   : kMissing;
      });
  const bool is_additive = Aggregation::is_additive(aggregation_.rule());
  const auto weighted = [&](int part) {
    return step.terms[part].weight == 0 ? 0 : step.terms[part].multiplier * parts[part];
  };
  std::vector<double> terms(step.terms.size());
  for (int part = 0; part < count(terms); ++part) {
    terms[part] = is_rate_ && is_additive ? weighted(part) : step.term(part, parts[part]);
  }
  const double sum = std::accumulate(terms.begin(), terms.end(), 0.0);
  if (terms.empty() || !std::isfinite(sum + total + (is_rate_ ? 0 : total_before))) return false;

  Period &before = periods_[from - first_row_], &now = periods_[to - first_row_];
  if (before.run == 0) {
    before = {++runs_, is_rate_ ? 1 : total_before, std::vector<double>(terms.size())};
  }
  const Units units = aggregation_.total_units();
  double points = units == Units::pop ? before.index / 100 : 1;
  if (step.in_logs || units == Units::logdiff) points = before.index * per_log_change(sum);
  now = {before.run, is_rate_ ? before.index * growth_factor(units, total) : total};
  const bool weighs_levels = is_additive || Aggregation::is_linked(aggregation_.rule());
  for (int part = 0; part < count(terms); ++part) {
    const double added = points * terms[part];
    now.cumulated.push_back(before.cumulated[part] + added);
    const double held = step.terms[part].weight * total_before + added;
    now.shares.push_back(weighs_levels ? weighted(part) : is_rate_ ? terms[part] : held);
  }
  return true;
}

const Contributions::Period& Contributions::at(Row row) const {
  static const Period unknown;
  return row < first_row_ || row >= first_row_ + count(periods_) ? unknown
                                                                 : periods_[row - first_row_];
}

double Contributions::share(int part, Row row) const {
  return at(row).shares.empty() ? kMissing : at(row).shares[part];
}

double Contributions::change(int part, Row from, Row to) const {
  if (at(to).run == 0 || at(to).run != at(from).run) return kMissing;
  return at(to).cumulated[part] - at(from).cumulated[part];
}

bool Contributions::splits(Measure measure, Transform transform) const {
  if (is_growth_rate(measure)) return true;
  if (measure == Measure::level) return !is_rate_;
  return is_rate_ ? transform <= Transform::diff2 : transform != Transform::log;
}

double Contributions::transformed(int part, Transform transform, Row row) const {
  const auto difference = [&](Row to) {
    return is_rate_ ? share(part, to) - share(part, to - 1) : change(part, to - 1, to);
  };
  const auto growth = [&](Row to) { return change(part, to - 1, to) / at(to - 1).index; };
  const auto log_change = [&](Row to) {
    return growth(to) / per_log_change(apply(Transform::logdiff, {at(to).index, at(to - 1).index}));
  };
  switch (transform) {
    case Transform::none: return share(part, row);
    case Transform::diff: return difference(row);
    case Transform::diff2: return difference(row) - difference(row - 1);
    case Transform::logdiff: return log_change(row);
    case Transform::logdiff2: return log_change(row) - log_change(row - 1);
    case Transform::popdiff: return growth(row) - growth(row - 1);
    default: return kMissing;
  }
}

double Contributions::of(int part, Measure measure, Transform transform, Row row) const {
  const int year = aggregation_.panel().calendar.periods_per_year();
  const auto growth_since = [&](Row from) {
    return 100 * change(part, from, row) / at(from).index;
  };
  double sum = 0, base = 0;
  switch (measure) {
    case Measure::transformed: return transformed(part, transform, row);
    case Measure::level: return share(part, row);
    case Measure::pop: return growth_since(row - 1);
    case Measure::yoy: return growth_since(row - year);
    case Measure::annualised: {
      const double total = apply(Transform::logdiff, {at(row).index, at(row - 1).index});
      return growth_since(row - 1) * year * per_log_change(year * total) / per_log_change(total);
    }
    case Measure::annual:
      for (Row each = row - year + 1; each <= row; ++each) {
        sum += change(part, each - year, each);
        base += at(each - year).index;
      }
      return 100 * sum / base;
    case Measure::horizon_mean: break;
  }
  for (Row each = origin_ + 1; each <= row; ++each) sum += transformed(part, transform, each);
  return row > origin_ ? sum / (row - origin_) : kMissing;
}

}  // namespace aggcast
