#include "host/models/factor_choice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/core/errors.hpp"
#include "kernels/math/factor_count.hpp"

namespace aggcast {
namespace {

using Kind = kernels::FactorRule::Kind;

constexpr int kCriterionLimit = 8;

kernels::FactorRule rule_of(const KeyValues& keys, int most) {
  const std::optional<int> limit = keys.integer("max_factors");
  const std::string& text = keys.text("factors");
  if (const std::optional<int> fixed = keys.integer("factors")) {
    if (limit)
      refuse("{}: max_factors limits a rule's choice, but factors is fixed.", keys.place());
    return {Kind::number, *fixed};
  }
  if (text.ends_with('%')) return {Kind::share, limit.value_or(most), keys.number("factors")};
  const Kind kind = text == "ic1" ? Kind::ic1 : text == "ic2" ? Kind::ic2 : Kind::ic3;
  return {kind, limit.value_or(std::min(most, kCriterionLimit))};
}

}  // namespace

std::vector<Key> FactorChoice::keys(std::string usual, int most) {
  return {{"factors",
           std::move(usual),
           "how many factors: a number, a share of the variance, or a Bai-Ng criterion",
           Key::Type::integer_or_percent,
           {"ic1", "ic2", "ic3"},
           1,
           most},
          Key::integer("max_factors", "auto", 1, most,
                       fmt::format("most factors that may be chosen; auto is {} for a criterion",
                                   std::min(most, kCriterionLimit)),
                       {"auto"})};
}

FactorChoice::FactorChoice(const KeyValues& keys, int most)
    : text_(keys.text("factors")), rule_(rule_of(keys, most)) {}

int FactorChoice::to_compute(int series) const { return std::clamp(series, 1, rule_.most); }

int FactorChoice::choose(std::span<const double> eigenvalues, int series, int rows,
                         FitSlots& out) const {
  if (is_fixed()) return rule_.most;
  kernels::FactorCount factors(rule_, series, rows);
  for (const double eigenvalue : eigenvalues) {
    if (factors.wants_more()) factors.add(eigenvalue / series);
  }
  if (factors.is_cut_short()) note_limit(out);
  return factors.best();
}

void FactorChoice::note_limit(FitSlots& out) const {
  out.notes
      ["the number of factors reached its upper limit under {}.\nWith few series, give it as a "
       "number; otherwise raise max_factors."]
          .insert("factors=" + text_);
}

}  // namespace aggcast
