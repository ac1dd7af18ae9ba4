#include "host/strategies/grouping/basket.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace aggcast {

Basket::Basket(const Target& of, const Treatment& treatment, Row at)
    : target(of), first(treatment.first_row(at)), origin(at), excluded(treatment.excluded) {
  // Groups need only the weights' proportions, so a level that --fill is yet to give does no harm.
  const auto latest = [&](SeriesId id) {
    Row row = origin;
    while (row > first && is_missing(target.panel.levels(id)[row])) --row;
    return target.panel.levels(id)[row];
  };
  const int parts = count(target.aggregation->parts());
  std::vector<double> levels(parts);
  for (int part = 0; part < parts; ++part) levels[part] = latest(series(part));
  form = target.aggregation->form(first, origin, origin + 1, levels, latest(target.series));
  if (form.multipliers.empty()) {
    fault = {"the weights are not known at the origin", form.problem};
    return;
  }
  for (int part = 0; part < parts; ++part) {
    if (form.multipliers[part] != 0) members.push_back(part);
    if (fault || std::isfinite(form.multipliers[part])) continue;
    fault = {fmt::format("the weight of \"{}\" needs a level that is missing",
                         target.panel.name(series(part)))};
  }
  const auto has_value = [&](SeriesId id) { return !is_missing(target.panel.levels(id)[origin]); };
  is_published = has_value(target.series) &&
                 std::ranges::all_of(members, [&](int part) { return has_value(series(part)); });
  if (members.empty()) fault = {"every component has the weight 0"};
}

}  // namespace aggcast
