// Forecasts each component, and carries their summed change on from the published total.
#include "host/strategies/bottom_up.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/plan/stage.hpp"
#include "host/strategies/assigned_models.hpp"
#include "host/strategies/assumed.hpp"
#include "host/strategies/forecast_weights.hpp"
#include "host/strategies/leading_part.hpp"

namespace aggcast {
namespace {

// The total's levels from one origin.
class Rebuilder {
 public:
  // `inputs` has each part's paths, and then those of any forecast weights.
  Rebuilder(const Aggregation& aggregation, std::span<const Paths* const> inputs, Row first,
            Row origin)
      : panel_(aggregation.panel()),
        aggregation_(aggregation),
        parts_(inputs.first(aggregation.parts().size())),
        weights_(inputs.subspan(parts_.size())),
        first_(first),
        origin_(origin),
        total_(panel_, aggregation.total(), origin, 0) {
    for (const Paths* part : parts_) paths_.push_back(part->around(panel_, origin));
  }

  // Gaps in the total's history follow from the components' published or filled levels, unless
  // `like` has filled them.
  void fill_history(const Paths* like, Paths& out) {
    bool filled = like != nullptr;
    if (filled) total_ = like->around(panel_, origin_);
    for (int step = std::max(-total_.history(), -origin_) + 1; step <= 0; ++step) {
      if (!is_missing(total_.level(step))) continue;
      total_.set_level(step, rule_for(step, total_.level(step - 1)).total(levels_at(step)));
      filled = true;
    }
    if (filled) out.fill_history(origin_, total_);
  }

  // The schedule has every step.
  void forecast(Paths& out) const {
    RuleStep rule;
    double level = total_.level(0);
    int base = 0;
    for (const int step : out.schedule().steps) {
      if (const Fault* fault = weights_.empty() ? nullptr : weights_[0]->fault(origin_, step)) {
        out.fail(origin_, step, *fault);
        continue;
      }
      if (step == 1 || aggregation_.compounds() || !weights_.empty()) {
        rule = rule_for(step, level);
        base = step - 1;
      }
      level = rule.total(levels_at(step));
      if (std::isfinite(level)) {
        out.set(origin_, step, level);
      } else if (const Fault* earlier = out.fault(origin_, step); earlier != nullptr && base > 0) {
        out.fail(origin_, step, *earlier);
      } else {
        out.fail(origin_, step, diagnose(rule, base, step));
      }
    }
  }

 private:
  [[nodiscard]] std::vector<double> levels_at(int step) const {
    std::vector<double> levels(paths_.size());
    for (int part = 0; part < count(paths_); ++part) levels[part] = paths_[part].level(step);
    return levels;
  }

  [[nodiscard]] RuleStep rule_for(int step, double total_before) const {
    if (step > 0 && !weights_.empty()) {
      return step_under(weights_, aggregation_, origin_, step, levels_at(step - 1), total_before);
    }
    return aggregation_.step(first_, origin_, origin_ + step, levels_at(step - 1), total_before,
                             [&](int part, Row row) { return paths_[part].past(row - origin_); });
  }

  [[nodiscard]] Fault diagnose(const RuleStep& rule, int base, int step) const {
    if (rule.terms.empty()) {
      const bool has_weights = !aggregation_.weights_at(origin_, first_).values.empty();
      return {has_weights ? "a component's growth has no base"
                          : "the weights are not known at the origin",
              rule.problem};
    }
    for (int part = 0; part < count(paths_); ++part) {
      const double level = paths_[part].level(step), from = rule.terms[part].from;
      const bool is_usable = std::isfinite(level + from) && (level > 0 || !rule.in_logs);
      if (rule.terms[part].weight == 0 || is_usable) continue;
      if (const Fault* fault = parts_[part]->fault(origin_, step)) return *fault;
      const SeriesId series = parts_[part]->variable().series;
      if (is_missing(paths_[part].level(base)) || is_missing(level))
        return missing_level(panel_.name(series));
      return unusable_level(panel_.name(series), level);
    }
    if (is_missing(rule.base)) return missing_level(panel_.name(aggregation_.total()));
    return {"the forecast is not a finite number"};
  }

  const PanelData& panel_;
  const Aggregation& aggregation_;
  std::span<const Paths* const> parts_, weights_;
  Row first_, origin_;
  LevelPath total_;
  std::vector<LevelPath> paths_;
};

class BottomUp final : public Strategy {
 public:
  BottomUp(const Spec& spec, const KeyValues& keys, const CommonKeys& common)
      : place_(keys.place()),
        models_(place_, spec, common,
                "bottom_up takes one model for all components, then any for some of them.\n"
                "For example: bottom_up(ar, energy: boost, 'food,rent': naive)"),
        weights_(spec, keys, common) {}

  Planned plan(Planner& planner, const Subject& subject) const override {
    const Target& target = subject.target;
    require_forecast(place_, "bottom_up", subject);
    const Aggregation* subtotal = target.subtotal(subject.series);
    const Aggregation& aggregation =
        subtotal != nullptr ? *subtotal : require_components(place_, target);
    const auto model_of =
        models_.assign(target, target.words.at("components"), AssignedModels::Role::component);
    // A component has no parts but itself.
    if (subject.series != aggregation.total())
      return model_of[subject.series]->plan(planner, subject);

    const Schedule schedule = subject.schedule.with_every_step();
    std::vector<Node> components;
    for (const SignedSeries part : aggregation.parts()) {
      components.push_back(
          plan_part(planner, *model_of[part.series], {target, part.series, schedule}));
    }
    assume(planner, target.panel, schedule, components);
    const std::vector<Node> weights = weights_.plan(planner, aggregation, schedule);
    std::vector<Node> inputs = components;
    inputs.insert(inputs.end(), weights.begin(), weights.end());
    return {add_up(planner, aggregation, schedule, std::move(inputs)), components, weights};
  }

 private:
  std::string place_;
  AssignedModels models_;
  ForecastWeights weights_;
};

}  // namespace

Fault missing_level(const std::string& name) {
  return {fmt::format("a recent level of \"{}\" is missing, which --fill interpolate would fill",
                      name)};
}

Fault unusable_level(const std::string& name, double level) {
  return {fmt::format("the forecast level of \"{}\" is outside what the rule can aggregate", name),
          std::isfinite(level) ? fmt::format("it is {:.6g}", level) : "it overflows"};
}

Node add_up(Planner& planner, const Aggregation& aggregation, const Schedule& schedule,
            std::vector<Node> inputs, std::optional<Node> filled_like) {
  if (filled_like) inputs.push_back(*filled_like);
  const auto step = [&aggregation, treatment = planner.treatment(), filled_like](
                        std::span<const Paths* const> paths, std::span<Paths> outs, Stage& stage) {
    const auto parts = paths.first(paths.size() - (filled_like ? 1 : 0));
    Paths& out = outs[0];
    const Schedule& all = out.schedule();
    if (aggregation.rule() == Aggregation::Rule::estimate) {
      // The estimates are kept, and take far longer than the sums.
      stage.compute().pool().for_each(all.origins(), [&](std::int64_t index) {
        const Row origin = all.first + static_cast<Row>(index);
        std::ignore = aggregation.weights_at(origin, treatment.first_row(origin));
      });
    }
    for (Row origin = all.first; origin <= all.last; ++origin) {
      Rebuilder rebuilder(aggregation, parts, treatment.first_row(origin), origin);
      if (treatment.has_own_histories())
        rebuilder.fill_history(filled_like ? paths.back() : nullptr, out);
      rebuilder.forecast(out);
    }
  };
  const Variable total{aggregation.total()};
  return planner.derive_jointly({&total, 1}, schedule, std::move(inputs), step);
}

StrategyEntry bottom_up_entry() {
  return {.name = "bottom_up",
          .usage = "bottom_up(SPEC, LIST: SPEC, ...)",
          .summary = "a forecast of each component, added up by the aggregation rule",
          .source = "Zeng (2017), model FD",
          .keys = ForecastWeights::keys(),
          .make = [](const Spec& spec, const KeyValues& keys,
                     const CommonKeys& common) -> std::unique_ptr<Strategy> {
            return std::make_unique<BottomUp>(spec, keys, common);
          }};
}

}  // namespace aggcast
