#include "host/models/error_weights.hpp"

#include <algorithm>

#include "host/core/numbers.hpp"
#include "host/data/aggregation.hpp"

namespace aggcast {
namespace {

// Whether an error in the transformed series is one relative to its level.
bool is_relative(Transform transform) {
  return takes_log(transform) || transform == Transform::popdiff;
}

constexpr int kAbsent = -1;

// Each part's position in the system.
std::vector<int> positions_of_parts(const View& view, const System& system) {
  std::map<SeriesId, int> by_series;
  for (int j = 0; j < count(system.key.columns); ++j) {
    by_series[view.info(system.key.columns[j]).variable.series] = j;
  }
  std::vector<int> positions;
  for (const SignedSeries part : system.key.aggregation->parts()) {
    const auto found = by_series.find(part.series);
    positions.push_back(found == by_series.end() ? kAbsent : found->second);
  }
  return positions;
}

}  // namespace

bool has_every_part(const View& view, const System& system) {
  return std::ranges::count(positions_of_parts(view, system), kAbsent) == 0;
}

std::vector<double> error_weights(const View& view, const System& system) {
  const System::Key& key = system.key;
  const std::size_t dates = key.origin - key.first + 1;
  std::vector<double> weights(key.columns.size() * dates);
  if (key.aggregation == nullptr) {
    std::fill_n(&weights[system.position_of(key.tuned_on) * dates], dates, 1.0);
    return weights;
  }
  const Aggregation& aggregation = *key.aggregation;
  const PanelData& panel = aggregation.panel();
  const std::vector<int> positions = positions_of_parts(view, system);
  const auto relative = [&](Column column) {
    return is_relative(view.info(column).variable.transform);
  };
  std::vector<bool> relative_parts;
  relative_parts.reserve(positions.size());
  for (const int position : positions) {
    relative_parts.push_back(position != kAbsent && relative(key.columns[position]));
  }
  const bool relative_total = key.tuned_on != kNoColumn
                                  ? relative(key.tuned_on)
                                  : std::ranges::count(relative_parts, true) > 0;

  RuleStep rule;  // a sum has the same multipliers in every row
  for (Row row = key.first + 1; row <= key.origin; ++row) {
    const std::vector<double> levels = aggregation.parts_in(row - 1);
    const double total = panel.levels(aggregation.total())[row - 1];
    if (rule.terms.empty() || aggregation.rule() != Aggregation::Rule::sum) {
      rule = aggregation.step(system.members[0].window->first, key.origin, row, levels, total);
    }
    const double to_total = rule.in_logs == relative_total ? 1 : rule.in_logs ? total : 1 / total;
    for (int i = 0; i < count(levels); ++i) {
      if (positions[i] == kAbsent) continue;
      double weight = rule.terms.empty() ? kMissing : rule.terms[i].multiplier;
      if (weight == 0) continue;
      if (relative_parts[i] != rule.in_logs) weight *= rule.in_logs ? 1 / levels[i] : levels[i];
      weight *= to_total;
      weights[positions[i] * dates + row - key.first] = std::isfinite(weight) ? weight : kMissing;
    }
  }
  return weights;
}

}  // namespace aggcast
