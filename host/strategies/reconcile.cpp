// Forecasts every series of the hierarchy, and adjusts them all so that they add up.
#include <algorithm>
#include <mutex>
#include <numeric>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/text.hpp"
#include "host/plan/plan_need.hpp"
#include "host/plan/stage.hpp"
#include "host/strategies/assigned_models.hpp"
#include "host/strategies/assumed.hpp"
#include "host/strategies/bottom_up.hpp"
#include "host/strategies/leading_part.hpp"
#include "host/strategies/multilevel.hpp"
#include "host/strategies/reconciler.hpp"

namespace aggcast {
namespace {

const std::vector<std::string>& method_names() {
  static const std::vector<std::string> names = {"mint", "ols", "wls_struct", "wls_var",
                                                 "multilevel"};
  return names;
}

void write(const ReconcileRequest& request, const Reconciled& found, std::span<Paths> out,
           Stage& stage) {
  const Row origin = request.origin;
  for (int step = 1; step <= count(found.levels); ++step) {
    for (int index = 0; index < count(out); ++index) {
      out[index].set(origin, step, found.levels[step - 1][index]);
    }
    if (!stage.options().wants_details || !uses_errors(request.method)) continue;
    out[0].describe(origin, step, {0, "errors", 1.0 * found.errors});
    out[0].describe(origin, step, {0, "shrinkage", found.shrinkage});
  }
  if (const int step = count(found.levels) + 1; step <= request.steps) {
    for (Paths& each : out) each.fail(origin, step, found.fault);
  }
  const PanelData& panel = request.tiers.aggregates[0]->panel();
  if (found.is_additive)
    stage.note(kAdditiveNote, fmt::format("\"{}\"", panel.name(out[0].variable().series)));
  if (!found.is_singular) return;
  stage.note(
      "the errors' covariance is singular at the origins {}.\nSome aggregates and all their parts "
      "have no error, so there the parts' forecasts stand.",
      panel.calendar.label(origin));
}

void add_up_again(Planner& planner, const Tiers& tiers, const Schedule& schedule,
                  Planned& planned) {
  for (int index = 0; index < count(tiers.aggregates); ++index) {
    std::vector<Node> parts;
    for (const int part : tiers.members[index]) parts.push_back(planned.components[part]);
    Node& sum = index == 0 ? planned.total : planned.subtotals[index - 1];
    sum = add_up(planner, *tiers.aggregates[index], schedule, std::move(parts), sum);
  }
}

class Reconcile final : public Strategy {
 public:
  Reconcile(const Spec& spec, const KeyValues& keys, const CommonKeys& common)
      : place_(keys.place()),
        models_(place_, spec, common,
                "reconcile takes one model for all series, then any for some of them.\n"
                "For example: reconcile(ets, total: boost, method=mint)"),
        method_(
            static_cast<Reconciliation>(find_name(keys.text("method"), method_names()).value())),
        reliability_(keys.number("reliability")) {
    if (reliability_ != 1 && method_ != Reconciliation::multilevel) {
      refuse("{}: reliability has a meaning only under method=multilevel.", place_);
    }
  }

  Planned plan(Planner& planner, const Subject& subject) const override {
    const Target& target = subject.target;
    require_forecast(place_, "reconcile", subject);
    require_components(place_, target);
    const auto tiers = std::make_shared<const Tiers>(target);
    const auto model_of = models_.assign(target, tiers->series, AssignedModels::Role::level);
    require_no_subtotal(place_, "reconcile", subject);
    // A component has no parts but itself.
    if (subject.series != target.series) return model_of[subject.series]->plan(planner, subject);

    const Schedule schedule = subject.schedule.with_every_step();
    std::vector<Node> bases;
    std::vector<Variable> variables;
    // A component's assumption in an aggregate's forecast would be spread over all components.
    std::set<SeriesId>& postponed = planner.shared<Assumptions>().postponed;
    const std::set<SeriesId> before = postponed;
    for (const SignedSeries part : target.aggregation.value().parts()) {
      postponed.insert({part.series, target.panel.series[part.series].twin.value_or(part.series)});
    }
    for (const SeriesId series : tiers->series) {
      const Subject each{target, series, schedule, std::nullopt, false, uses_errors(method_)};
      bases.push_back(model_of[series]->plan(planner, each).total);
      variables.push_back({series});
    }
    postponed = before;
    const auto step = [this, tiers, treatment = planner.treatment()](
                          std::span<const Paths* const> paths, std::span<Paths> out, Stage& stage) {
      run(*tiers, treatment, paths, out, stage);
    };
    const double aggregates = count(tiers->aggregates);
    const double cost = count(variables) * (1 + 1e-4 * aggregates * (aggregates + 200));
    planner.shared<StepNeeds>().add_step(need_of_origin(*tiers, schedule), schedule.origins());
    Planned planned{planner.derive_jointly(variables, schedule, std::move(bases), step,
                                           cost * schedule.origins())};
    planned.subtotals.resize(target.subtotals.size());
    planned.components.resize(tiers->parts());
    std::iota(planned.subtotals.begin(), planned.subtotals.end(), planned.total + 1);
    std::iota(planned.components.begin(), planned.components.end(),
              planned.total + count(tiers->aggregates));
    // Afterwards, since aggregates that know nothing of an assumption would pull it back.
    if (assume(planner, target.panel, schedule, planned.components)) {
      add_up_again(planner, *tiers, schedule, planned);
    }
    return planned;
  }

 private:
  [[nodiscard]] Need need_of_origin(const Tiers& tiers, const Schedule& schedule) const {
    const double aggregates = count(tiers.aggregates), series = count(tiers.series);
    const double gains = method_ == Reconciliation::multilevel
                             ? 2 * aggregates * tiers.parts()
                             : aggregates * (5.0 * tiers.parts() + 2 * aggregates);
    const double errors = uses_errors(method_) ? 3 * series * schedule.last : 0;
    return {kNumber * (gains + errors + 2 * series * schedule.steps.back()),
            fmt::format("reconciling {} with {}", so_many(tiers.parts(), "component"),
                        so_many(aggregates, "aggregate")),
            "Give a smaller --hierarchy, or choose bottom_up."};
  }

  void run(const Tiers& tiers, const Treatment& treatment, std::span<const Paths* const> bases,
           std::span<Paths> out, Stage& stage) const {
    const Schedule& schedule = out[0].schedule();
    note_unused_leads("reconcile", *tiers.aggregates[0], stage);
    std::mutex writing;
    stage.compute().pool().for_each(schedule.origins(), [&](std::int64_t index) {
      const Task task(stage.task(), 1.0 / schedule.origins());
      const Row origin = schedule.first + static_cast<Row>(index);
      const ReconcileRequest request{tiers,
                                     method_,
                                     reliability_,
                                     bases,
                                     treatment.first_row(origin),
                                     origin,
                                     schedule.steps.back()};
      const Reconciled found = reconcile(stage.compute().cpu(), request);
      const std::lock_guard lock(writing);
      write(request, found, out, stage);
      for (int series = 0; series < count(out) && treatment.has_own_histories(); ++series) {
        out[series].fill_history(origin,
                                 bases[series]->around(tiers.aggregates[0]->panel(), origin));
      }
    });
  }

  std::string place_;
  AssignedModels models_;
  Reconciliation method_;
  double reliability_;
};

}  // namespace

StrategyEntry reconcile_entry() {
  return {
      .name = "reconcile",
      .usage = "reconcile(SPEC, LIST: SPEC, ...)",
      .summary = "forecasts of the total, its subtotals and its components, adjusted to add up",
      .source = "Cobb (2017); Wickramasuriya, Athanasopoulos and Hyndman (2019)",
      .keys = {Key::choice(
                   "method", method_names(),
                   "mint weighs by the errors' shrunk covariance, wls_var by their variances, "
                   "wls_struct by the structure and ols equally; multilevel is Cobb's average"),
               {"reliability", "1",
                "under multilevel, an aggregate's forecast counts this many times a component's",
                Key::Type::positive}},
      .make = [](const Spec& spec, const KeyValues& keys, const CommonKeys& common)
          -> std::unique_ptr<Strategy> { return std::make_unique<Reconcile>(spec, keys, common); }};
}

}  // namespace aggcast
