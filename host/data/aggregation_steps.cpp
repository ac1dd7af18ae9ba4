// The rules' arithmetic: the total in one period, from its parts and the period before.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/core/numbers.hpp"
#include "host/data/aggregation.hpp"

namespace aggcast {

double LinearForm::total(std::span<const double> parts) const {
  if (multipliers.empty()) return kMissing;
  double sum = constant;
  for (int i = 0; i < count(parts); ++i) {
    if (multipliers[i] != 0) sum += multipliers[i] * (in_logs ? std::log(parts[i]) : parts[i]);
  }
  return in_logs ? std::exp(sum) : sum;
}

double RuleStep::term(int part, double level) const {
  const Term& each = terms[part];
  if (each.weight == 0) return each.carried;
  const Transform change = in_logs ? Transform::logdiff : Transform::diff;
  return each.multiplier * apply(change, {level, each.from}) + each.carried;
}

double RuleStep::total(std::span<const double> parts) const {
  if (terms.empty()) return kMissing;
  double change = 0;
  for (int part = 0; part < count(terms); ++part) change += term(part, parts[part]);
  return in_logs ? base * std::exp(change) : base + change;
}

LinearForm RuleStep::form() const {
  const auto scaled = [&](double level) { return in_logs ? std::log(level) : level; };
  LinearForm form{.constant = scaled(base), .in_logs = in_logs, .problem = problem};
  for (const Term& each : terms) {
    form.multipliers.push_back(each.multiplier);
    form.constant += each.carried - (each.weight == 0 ? 0 : each.multiplier * scaled(each.from));
  }
  return form;
}

/// The parts of a linked rule, as measured against their levels at the link.
struct Aggregation::Basket {
  /// The total over its level at the link.
  [[nodiscard]] double value(std::span<const double> levels) const {
    double sum = 0;
    for (int i = 0; i < count(weights); ++i) {
      if (weights[i] != 0) sum += weights[i] * (levels[i] / at_link[i]);
    }
    return sum;
  }

  std::vector<double> weights, at_link;  ///< No weights if `problem` says why.
  std::string problem;
};

// `parts_before` may be empty.
Aggregation::Basket Aggregation::basket(Row origin, Row row, std::span<const double> parts_before,
                                        const Filled& filled) const {
  auto [shares, problem] = weights(0, origin, row);
  if (shares.empty()) return {.problem = std::move(problem)};
  const Link base = link(origin, row).value();
  Basket basket{std::move(shares)};
  for (int i = 0; i < count(parts_); ++i) {
    double level = base.mean(panel_.levels(parts_[i].series));
    if (is_missing(level) && base == Link{row - 1, row - 1} && !parts_before.empty()) {
      level = parts_before[i];
    }
    if (is_missing(level) && filled) {
      level = 0;
      for (Row at = base.first; at <= base.last; ++at) level += filled(i, at);
      level /= base.last - base.first + 1;
    }
    if (basket.weights[i] != 0 && !(std::abs(level) > 0)) {
      return {.problem = fmt::format("\"{}\" is {} at the link, which {} {}",
                                     panel_.name(parts_[i].series), level == 0 ? "0" : "missing",
                                     base.first == base.last ? "is" : "is the year to",
                                     panel_.calendar.label(base.last))};
    }
    basket.at_link.push_back(level);
  }
  return basket;
}

// Where the basket changes, the old one takes the total from the row before to the new link, and
// the new one on from there. Summed over a year, these terms are Ribe's.
RuleStep Aggregation::linked_step(Row origin, Row row, std::span<const double> parts_before,
                                  double total_before, const Filled& filled) const {
  const Basket now = basket(origin, row, parts_before, filled);
  if (now.weights.empty()) return {.problem = now.problem};
  RuleStep step{std::vector<RuleStep::Term>(parts_.size()), total_before};

  Basket old;
  if (row <= origin + 1 && link(origin, row) != Link{row - 1, row - 1}) {
    old = basket(origin, row - 1, {}, filled);
  }
  const bool may_differ = !old.weights.empty() && (link(origin, row - 1) != link(origin, row) ||
                                                   old.weights != now.weights);
  const double growth_to_link =
      may_differ ? old.value(now.at_link) / old.value(parts_before) : kMissing;
  const bool changes = std::isfinite(growth_to_link);
  const double total_at_link =
      changes ? total_before * growth_to_link : total_before / now.value(parts_before);
  const double old_scale = changes ? total_before / old.value(parts_before) : 0;

  for (int i = 0; i < count(parts_); ++i) {
    RuleStep::Term& term = step.terms[i];
    term.weight = now.weights[i];
    term.from = changes ? now.at_link[i] : parts_before[i];
    if (term.weight != 0) term.multiplier = total_at_link * term.weight / now.at_link[i];
    if (changes && old.weights[i] != 0) {
      term.carried = old_scale * old.weights[i] * (term.from - parts_before[i]) / old.at_link[i];
    }
  }
  return step;
}

RuleStep Aggregation::step_with(std::span<const double> weights,
                                std::span<const double> parts_before, double total_before) const {
  const bool adds_growth = !is_additive(rule_), is_rate = total_units_ != Units::level;
  RuleStep step{.base = adds_growth && is_rate ? 0 : total_before,
                .in_logs = rule_ == Rule::log && !is_rate};
  step.terms.reserve(parts_.size());
  for (int i = 0; i < count(parts_); ++i) {
    const bool is_growth = adds_growth && part_units_[i] != Units::level;
    RuleStep::Term term{weights[i], weights[i], is_growth ? 0 : parts_before[i]};
    if (compounds() && term.weight != 0) {
      if (!is_growth && parts_before[i] == 0) {
        return {.problem = fmt::format("\"{}\" has a weight, but no growth rate from a level of 0",
                                       panel_.name(parts_[i].series))};
      }
      term.multiplier *= (is_rate ? 100 : total_before) / (is_growth ? 100 : parts_before[i]);
    }
    step.terms.push_back(term);
  }
  return step;
}

RuleStep Aggregation::step(Row first, Row origin, Row row, std::span<const double> parts_before,
                           double total_before, const Filled& filled) const {
  if (is_linked(rule_)) return linked_step(origin, row, parts_before, total_before, filled);
  Weights now = weights(first, origin, row);
  if (now.values.empty()) return {.problem = std::move(now.problem)};
  RuleStep step = step_with(now.values, parts_before, total_before);
  if (rule_ != Rule::weighted || row > origin + 1) return step;

  // A weighted sum of levels also moves with its weights.
  const std::vector<double> old = weights(first, origin, row - 1).values;
  for (int i = 0; i < count(old); ++i) {
    if (old[i] == now.values[i]) continue;
    step.terms[i].from = 0;
    step.terms[i].carried = old[i] == 0 ? 0 : -old[i] * parts_before[i];
  }
  return step;
}

}  // namespace aggcast
