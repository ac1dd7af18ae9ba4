// Forecasts each component, and carries their summed change on from the published total.
#include <algorithm>

#include "host/core/errors.hpp"
#include "host/strategies/assigned_models.hpp"

namespace aggcast {
namespace {

// The total's levels from one origin.
class Rebuilder {
 public:
  Rebuilder(const Target& target, std::span<const Paths* const> parts, Row origin)
      : panel_(target.panel),
        aggregation_(target.aggregation.value()),
        parts_(parts),
        origin_(origin),
        weights_(aggregation_.weights_at(origin)),
        total_(panel_, target.series, origin, 0) {
    if (!weights_.problem.empty()) return;
    for (const Paths* part : parts) paths_.push_back(part->around(panel_, origin));
  }

  // Gaps in the total's history follow from the components' published or filled levels.
  void fill_history(Paths& out) {
    bool filled = false;
    for (int step = 1 - total_.history(); step <= 0 && !paths_.empty(); ++step) {
      if (!is_missing(total_.level(step))) continue;
      total_.set_level(step, level_at(step, step - 1));
      filled = true;
    }
    if (filled) out.fill_history(origin_, total_);
  }

  void forecast(int step, Paths& out) const {
    const double level = paths_.empty() ? kMissing : level_at(step, 0);
    if (std::isfinite(level)) {
      out.set(origin_, step, level);
    } else {
      out.fail(origin_, step, diagnose(step));
    }
  }

 private:
  [[nodiscard]] double contribution(int part, int step, int base) const {
    return aggregation_.contribution(weights_.values[part], paths_[part].level(base),
                                     paths_[part].level(step));
  }

  [[nodiscard]] double level_at(int step, int base) const {
    double change = 0;
    for (int part = 0; part < count(paths_); ++part) change += contribution(part, step, base);
    return aggregation_.carry(total_.level(base), change);
  }

  [[nodiscard]] Fault diagnose(int step) const {
    if (paths_.empty()) return {"the weights are not known at the origin", weights_.problem};
    const auto no_level = [&](SeriesId series) -> Fault {
      return {fmt::format("a recent level of \"{}\" is missing, which --fill em would fill",
                          panel_.name(series))};
    };
    for (int part = 0; part < count(paths_); ++part) {
      if (std::isfinite(contribution(part, step, 0))) continue;
      if (const Fault* fault = parts_[part]->fault(origin_, step)) return *fault;
      const SeriesId series = parts_[part]->variable().series;
      if (is_missing(paths_[part].level(0)) || is_missing(paths_[part].level(step))) {
        return no_level(series);
      }
      return {fmt::format("the forecast level of \"{}\" is outside what the rule can aggregate",
                          panel_.name(series)),
              fmt::format("it is {:.6g}", paths_[part].level(step))};
    }
    if (is_missing(total_.level(0))) return no_level(aggregation_.total());
    return {"the forecast is not a finite number"};
  }

  const PanelData& panel_;
  const Aggregation& aggregation_;
  std::span<const Paths* const> parts_;
  Row origin_;
  Aggregation::Weights weights_;
  LevelPath total_;
  std::vector<LevelPath> paths_;  // none if the weights are not known
};

class BottomUp final : public Strategy {
 public:
  BottomUp(const Spec& spec, const KeyValues& keys, const CommonKeys& common)
      : place_(keys.place()),
        models_(place_, spec, common,
                "bottom_up takes one model for all components, then any for some of them.\n"
                "For example: bottom_up(ar, energy: boost, 'food,rent': naive)") {}

  Planned plan(Planner& planner, const Subject& subject) const override {
    const Target& target = subject.target;
    require_forecast(place_, "bottom_up", subject);
    const Aggregation& aggregation = require_components(place_, target);
    const auto model_of = models_.assign(target, target.words.at("components"), "component");
    // A component has no parts but itself.
    if (subject.series != target.series) return model_of[subject.series]->plan(planner, subject);

    const Schedule schedule = subject.schedule.with_every_step();
    std::vector<Node> components;
    for (const SignedSeries part : aggregation.parts()) {
      components.push_back(
          model_of[part.series]->plan(planner, {target, part.series, schedule}).total);
    }
    const auto add_up = [&target, fills = planner.treatment().fill_by_em](
                            std::span<const Paths* const> parts, Paths& out) {
      for (Row origin = out.schedule().first; origin <= out.schedule().last; ++origin) {
        Rebuilder rebuilder(target, parts, origin);
        if (fills) rebuilder.fill_history(out);
        for (const int step : out.schedule().steps) rebuilder.forecast(step, out);
      }
    };
    return {planner.derive({target.series}, schedule, components, add_up), components};
  }

 private:
  std::string place_;
  AssignedModels models_;
};

}  // namespace

StrategyEntry bottom_up_entry() {
  return {.name = "bottom_up",
          .usage = "bottom_up(SPEC, LIST: SPEC, ...)",
          .summary = "a forecast of each component, added up by the aggregation rule",
          .source = "Zeng (2017), model FD",
          .keys = {Key::choice("weights", {"last"}, "the weights last known at the origin")},
          .make = [](const Spec& spec, const KeyValues& keys,
                     const CommonKeys& common) -> std::unique_ptr<Strategy> {
            return std::make_unique<BottomUp>(spec, keys, common);
          }};
}

}  // namespace aggcast
