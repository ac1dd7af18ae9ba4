#include "host/strategies/leading_part.hpp"

#include <algorithm>

#include "host/plan/stage.hpp"

namespace aggcast {
namespace {

void continue_known(const PanelData& panel, const Paths& fit, int lead, Row origin, Paths& out) {
  const auto levels = panel.levels(out.variable().series);
  Row edge = origin;
  while (edge < std::min(origin + lead, panel.rows - 1) && !is_missing(levels[edge + 1])) ++edge;
  const LevelPath path = fit.around(panel, edge);
  for (const int step : out.schedule().steps) {
    const int ahead = origin + step - edge;
    out.set(origin, step, ahead > 0 ? path.level(ahead) : levels[origin + step]);
    if (const Fault* fault = ahead > 0 ? fit.fault(edge, ahead) : nullptr) {
      out.fail(origin, step, *fault);
    }
  }
}

}  // namespace

Node plan_part(Planner& planner, const Strategy& model, const Subject& part) {
  const PanelData& panel = part.target.panel;
  const std::optional<int> lead = panel.series[part.series].lead;
  // A lead may differ between origins, whose plans must have the same nodes.
  if (!lead) return model.plan(planner, part).total;
  Subject later = part;
  later.starts_past_origin = *lead > 0;
  later.schedule.last = std::min(part.schedule.last + std::max(*lead, 0), panel.rows - 1);
  const auto step = [&panel, lead = *lead, fills = planner.treatment().has_own_histories()](
                        std::span<const Paths* const> fits, Paths& out) {
    for (Row origin = out.schedule().first; origin <= out.schedule().last; ++origin) {
      if (fills) out.fill_history(origin, fits[0]->around(panel, origin));
      continue_known(panel, *fits[0], lead, origin, out);
    }
  };
  return planner.derive({part.series}, part.schedule, {model.plan(planner, later).total}, step);
}

void note_unused_leads(std::string_view strategy, const Aggregation& aggregation, Stage& stage) {
  const PanelData& panel = aggregation.panel();
  for (const SignedSeries part : aggregation.parts()) {
    if (panel.series[part.series].lead.value_or(0) <= 0) continue;
    stage.note(std::string(strategy) +
                   " forecasts these components from the origin, though later values are known: "
                   "{}.\nbottom_up takes those values.",
               panel.name(part.series));
  }
}

}  // namespace aggcast
