#include "host/strategies/assumed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/strategies/level_errors.hpp"

namespace aggcast {
namespace {

const AssumedPath* assumed_path(Planner& planner, SeriesId series) {
  const Assumptions& assumptions = planner.shared<Assumptions>();
  const Scenario* scenario = assumptions.scenario;
  if (scenario == nullptr || assumptions.postponed.contains(series)) return nullptr;
  const auto found = scenario->paths.find(series);
  return found == scenario->paths.end() ? nullptr : &found->second;
}

void write_levels(const PanelData& panel, const AssumedPath& assumed, const Paths& model,
                  Row origin, Paths& out) {
  const SeriesId series = out.variable().series;
  const LevelPath own = model.around(panel, origin);
  out.fill_history(origin, own);
  const int steps = out.schedule().steps.back();
  const std::vector<double> levels = follow(panel, series, assumed, own, origin, steps);
  for (int step = 1; step <= steps; ++step) {
    if (std::isfinite(levels[step - 1])) {
      out.set(origin, step, levels[step - 1]);
    } else if (const Fault* fault = model.fault(origin, step)) {
      out.fail(origin, step, *fault);
    } else {
      out.fail(origin, step,
               {fmt::format("the assumed path of \"{}\" builds on a level that is missing, which "
                            "--fill would fill",
                            panel.name(series))});
    }
  }
  if (auto errors = errors_under(Transform::none, panel, model, origin)) {
    out.set_residuals(origin, *std::move(errors));
  }
}

}  // namespace

bool assume(Planner& planner, const PanelData& panel, const Schedule& schedule,
            std::span<Node> nodes) {
  bool has_any = false;
  for (Node& node : nodes) {
    const SeriesId series = planner.entries()[node].variable.series;
    const AssumedPath* assumed = assumed_path(planner, series);
    if (assumed == nullptr) continue;
    // Earlier origins are there for their errors, on which a scenario has no bearing.
    const auto step = [&panel, assumed](std::span<const Paths* const> model, Paths& out) {
      const Row last = out.schedule().last;
      for (Row origin = out.schedule().first; origin < last; ++origin) {
        write_levels(panel, {}, *model[0], origin, out);
      }
      write_levels(panel, *assumed, *model[0], last, out);
    };
    node = planner.derive({series}, schedule, {node}, step);
    planner.shared<Assumptions>().nodes.insert(node);
    has_any = true;
  }
  return has_any;
}

Planned plan_assuming(const Strategy& model, Planner& planner, const Subject& subject) {
  if (assumed_path(planner, subject.series) == nullptr) return model.plan(planner, subject);
  Subject in_levels = subject;
  in_levels.schedule = subject.schedule.with_every_step();
  in_levels.wanted_as.reset();
  Planned planned = model.plan(planner, in_levels);
  assume(planner, subject.target.panel, in_levels.schedule, {&planned.total, 1});
  return planned;
}

std::set<SeriesId> assumed_in(Planner& planner, Node node) {
  const std::set<Node>& assumed = planner.shared<Assumptions>().nodes;
  std::set<SeriesId> series;
  std::set<Node> seen;
  for (std::vector<Node> pending = {node}; !pending.empty() && !assumed.empty();) {
    const Node next = pending.back();
    pending.pop_back();
    if (!seen.insert(next).second) continue;
    const Planner::Entry& entry = planner.entries()[next];
    if (assumed.contains(next)) series.insert(entry.variable.series);
    pending.insert(pending.end(), entry.inputs.begin(), entry.inputs.end());
  }
  return series;
}

void note_dilution(Planner& planner, const std::string& place, std::span<const Node> members) {
  const std::set<SeriesId> first = assumed_in(planner, members[0]);
  const auto differs = [&](Node member) { return assumed_in(planner, member) != first; };
  if (std::ranges::any_of(members, differs)) planner.shared<Assumptions>().diluted.insert(place);
}

}  // namespace aggcast
