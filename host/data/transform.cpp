#include "host/data/transform.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "host/core/numbers.hpp"
#include "host/data/unit_roots.hpp"

namespace aggcast {
namespace {

// The change in a steady change is pure round-off, which a model would take for a signal.
double without_round_off(double value, double operand_size) {
  return std::abs(value) <= 4 * std::numeric_limits<double>::epsilon() * operand_size ? 0 : value;
}

// log(now / before), without the cancellation of subtracting two logarithms.
double log_change(double now, double before) {
  if (!(now > 0 && before > 0)) return kMissing;
  return now > before / 2 ? std::log1p((now - before) / before) : std::log(now / before);
}

double growth(double now, double before) {
  return before != 0 ? (now - before) / before : kMissing;
}

}  // namespace

std::span<const std::string> transform_names() {
  static const std::array<std::string, 7> names = {"none",    "diff",     "diff2",  "log",
                                                   "logdiff", "logdiff2", "popdiff"};
  return names;
}

const std::string& name_of(Transform transform) {
  return transform_names()[static_cast<int>(transform)];
}

std::optional<Transform> transform_of_fred_code(int code) {
  if (code < 1 || code > count(transform_names())) return std::nullopt;
  return static_cast<Transform>(code - 1);
}

std::vector<std::string> transform_choices() {
  std::vector<std::string> choices(transform_names().begin(), transform_names().end());
  choices.emplace_back(kAutomatic);
  choices.emplace_back("codes");
  return choices;
}

Transform chosen_transform(std::string_view choice, std::optional<Transform> code) {
  if (choice == kAutomatic) return Transform::none;  // until a window is tested
  const auto names = transform_names();
  const auto named = std::ranges::find(names, choice);
  return named != names.end() ? static_cast<Transform>(named - names.begin())
                              : code.value_or(Transform::none);
}

int order_of(Transform transform) {
  constexpr std::array kOrders = {0, 1, 2, 0, 1, 2, 2};
  return kOrders[static_cast<int>(transform)];
}

bool takes_log(Transform transform) {
  return transform == Transform::log || transform == Transform::logdiff ||
         transform == Transform::logdiff2;
}

double apply(Transform transform, RecentLevels levels) {
  const auto [now, before, two_before] = levels;
  switch (transform) {
    case Transform::none: return now;
    case Transform::diff: return now - before;
    case Transform::diff2:
      return without_round_off((now - before) - (before - two_before),
                               std::max(std::abs(now), std::abs(two_before)));
    case Transform::log: return now > 0 ? std::log(now) : kMissing;
    case Transform::logdiff: return log_change(now, before);
    case Transform::logdiff2:
      return without_round_off(log_change(now, before) - log_change(before, two_before), 1);
    case Transform::popdiff:
      return without_round_off(growth(now, before) - growth(before, two_before), 1);
  }
  return kMissing;
}

double undo(Transform transform, double value, double before, double two_before) {
  switch (transform) {
    case Transform::none: return value;
    case Transform::diff: return before + value;
    case Transform::diff2: return before + (before - two_before) + value;
    case Transform::log: return std::exp(value);
    case Transform::logdiff: return before * std::exp(value);
    case Transform::logdiff2: return before * std::exp(log_change(before, two_before) + value);
    case Transform::popdiff: return before * (1 + growth(before, two_before) + value);
  }
  return kMissing;
}

void apply(Transform transform, std::span<const double> levels, std::span<double> out) {
  RecentLevels recent{kMissing, kMissing, kMissing};
  for (std::size_t row = 0; row < levels.size(); ++row) {
    recent = {levels[row], recent.now, recent.before};
    out[row] = apply(transform, recent);
  }
}

}  // namespace aggcast
