// Forecasts groups of components, found afresh at each origin (Cobb, 2017). See docs/grouping.md.
#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/plan/plan_need.hpp"
#include "host/strategies/assigned_models.hpp"
#include "host/strategies/assumed.hpp"
#include "host/strategies/bottom_up.hpp"
#include "host/strategies/grouping/regrouping.hpp"
#include "host/strategies/leading_part.hpp"
#include "host/strategies/shared_work.hpp"

namespace aggcast {
namespace {

// In the order of `Dissimilarity` and of `LevelRule`.
const std::vector<std::string> kDissimilarities = {"pearson",     "spearman", "factor",
                                                   "persistence", "errors",   "bayes"};
const std::vector<std::string> kRules = {"fc2",           "fc1",       "in_sample",
                                         "out_of_sample", "threshold", "probability"};
constexpr const char *kUsualPeriods = "12", *kUsualConcentration = "0.001";

// The grouped models of a run.
class Groupings final : public SharedWork {
 public:
  std::vector<Node> add(Planner& planner, const Target& target, const GroupingMethod& method,
                        const Schedule& schedule) {
    treatment_ = planner.treatment();
    if (std::ranges::count(jobs_, &target, &Job::target) == 0) jobs_.push_back({&target});
    Job& job = *std::ranges::find(jobs_, &target, &Job::target);
    std::vector<Variable> variables = {{target.series}};
    for (const SignedSeries part : target.aggregation->parts()) variables.push_back({part.series});
    const double cost = added_cost(planner, job, method, schedule);
    const Nodes nodes = add_nodes(planner, variables, schedule, cost);
    add_needs(job, method, schedule, planner.shared<StepNeeds>());
    job.requests.push_back({&method, nodes.paths});
    job.cost += cost;
    cost_ += cost;
    std::vector<Node> components;
    for (int part = 1; part < count(variables); ++part) components.push_back(nodes.first + part);
    return components;
  }

 private:
  struct Job {
    const Target* target;
    std::vector<GroupingRequest> requests;
    std::map<std::string, double> level_costs;                  // by base, at one origin
    std::map<std::pair<std::string, std::string>, int> passes;  // by base and tree
    double cost = 0;
    Need fitting;  // the most that a level takes
  };

  static void add_needs(const Job& job, const GroupingMethod& method, const Schedule& schedule,
                        StepNeeds& needs) {
    const PanelData& panel = job.target->panel;
    const double parts = count(job.target->aggregation->parts()), rows = schedule.last + 1;
    const auto part = [&](double bytes) {
      return Need(bytes, "grouping " + so_many(parts, "component"),
                  "Name fewer --components, or choose bottom_up.");
    };
    const double spectra = method.tree.by == kernels::Dissimilarity::bayes ? rows * rows : 0;
    // The distances, and then a panel and a view that also have the groups.
    Need each = part(kNumber * (parts * parts + spectra));
    each.cover(job.fitting + part(kNumber * rows * (count(panel.series) + 2 * parts)));
    needs.add_step(each, schedule.origins());
    // Its own copy of the paths, and its rows of tree.csv or groups.csv.
    needs.add_table(part(parts * schedule.origins() * (kNumber * schedule.steps.back() + 32)));
  }

  // Plans level 0 aside, which also refuses before any work what bottom_up would refuse.
  double cost_of_level_zero(Planner& planner, Job& job, const Strategy& base,
                            const Schedule& schedule) const {
    const Target& target = *job.target;
    Planner trial(treatment_);
    for (const SignedSeries part : target.aggregation->parts()) {
      base.plan(trial, {target, part.series, {schedule.last, schedule.last, schedule.steps}});
    }
    for (const SeriesId series : trial.series_read()) planner.add_series(series);
    const PlanNeed need = need_of(trial, target.panel);
    job.fitting.cover(need.store + need.working);
    double cost = 0;
    for (const Planner::Entry& entry : trial.entries()) cost += entry.cost;
    for (const Planner::Fit& fit : trial.fits()) {
      cost += cost_of(*trial.models()[fit.model], treatment_, trial.entries()[fit.node].schedule,
                      count(trial.groups()[fit.group]) - 1);
    }
    for (const auto& group : trial.groups()) {
      for (const Variable variable : group) require_transformable(target.panel, variable);
    }
    return cost;
  }

  double added_cost(Planner& planner, Job& job, const GroupingMethod& method,
                    const Schedule& schedule) const {
    const auto [level, is_new] = job.level_costs.try_emplace(method.base_key);
    if (is_new) level->second = cost_of_level_zero(planner, job, *method.base, schedule);
    int passes = schedule.last - method.first_learned(treatment_, schedule.first) + 1;
    if (method.rule == LevelRule::out_of_sample) passes *= 1 + method.past;
    int& counted = job.passes[{method.base_key, method.tree_key}];
    const int added = std::max(passes - counted, 0);
    counted += added;
    const int parts = count(job.target->aggregation->parts());
    return added * level->second * (method.base->is_system() ? parts / 3.0 : 1);
  }

  void run(Stage& stage) override {
    GroupingTables tables;
    for (const Job& job : jobs_) {
      Task task(stage.task(), cost_ > 0 ? job.cost / cost_ : 0);
      note_unused_leads("grouped", job.target->aggregation.value(), stage);
      regroup(*job.target, treatment_, job.requests, tables, stage, task);
    }
    std::move(tables).finish(stage);
  }

  Treatment treatment_;
  std::vector<Job> jobs_;
  double cost_ = 0;
};

std::string text_of(const Spec& spec) {
  std::string text = fmt::format("{}:{}(", spec.name.size(), spec.name);
  for (const Spec::Argument& argument : spec.arguments) {
    text += fmt::format("{}={}:{},", argument.key, argument.series, text_of(argument.value));
  }
  return text + ")";
}

// A spec's place is `model "LABEL"`.
std::string label_in(const std::string& place) {
  const std::size_t first = place.find('"') + 1;
  return place.substr(first, place.rfind('"') - first);
}

class Grouped final : public Strategy {
 public:
  Grouped(const Spec& spec, const KeyValues& keys, const CommonKeys& common)
      : place_(keys.place()) {
    const auto is_model = [](const Spec::Argument& argument) { return argument.key.empty(); };
    const auto model = std::ranges::find_if(spec.arguments, is_model);
    if (std::ranges::count_if(spec.arguments, is_model) != 1 || !model->series.empty()) {
      refuse(
          "{}: grouped takes one model, for all the groups.\n"
          "For example: grouped(ar(lags=1), by=persistence, choose=threshold)",
          place_);
    }
    base_ = make_strategy(place_, model->value, common);
    method_ = {
        .label = label_in(place_),
        .base = base_.get(),
        .tree = {static_cast<kernels::Dissimilarity>(*find_name(keys.text("by"), kDissimilarities)),
                 keys.integer("error_periods").value(), keys.number("concentration")},
        .base_key = fmt::format("{} {} {} {}", text_of(model->value), common.transform, common.rows,
                                common.predictors),
        .tree_key = keys.text("by"),
        .rule = static_cast<LevelRule>(*find_name(keys.text("choose"), kRules)),
        .past = keys.integer("past").value(),
        .history = keys.integer("history")};
    const auto name_setting = [&](const char* by, const char* key, const char* usual) {
      if (keys.text("by") != by || keys.text(key) == usual) return;
      method_.tree_key += fmt::format("({}={})", key, keys.text(key));
    };
    name_setting("errors", "error_periods", kUsualPeriods);
    name_setting("bayes", "concentration", kUsualConcentration);
    if (method_.rule == LevelRule::probability && keys.text("by") != "bayes") {
      refuse("{}: choose=probability needs by=bayes, as only its merges have a probability.",
             place_);
    }
  }

  Planned plan(Planner& planner, const Subject& subject) const override {
    const Target& target = subject.target;
    require_forecast(place_, "grouped", subject);
    require_components(place_, target);
    require_no_subtotal(place_, "grouped", subject);
    // A component has no parts but itself.
    if (subject.series != target.series) return base_->plan(planner, subject);

    const Schedule schedule = subject.schedule.with_every_step();
    std::vector<Node> components =
        planner.shared<Groupings>().add(planner, target, method_, schedule);
    assume(planner, target.panel, schedule, components);
    return {add_up(planner, *target.aggregation, schedule, components), components};
  }

 private:
  std::string place_;
  std::unique_ptr<Strategy> base_;
  GroupingMethod method_{};
};

}  // namespace

StrategyEntry grouped_entry() {
  constexpr int kMostPeriods = 1000;
  return {
      .name = "grouped",
      .usage = "grouped(SPEC, by=..., choose=...)",
      .summary = "forecasts of groups of components, which are found afresh at each origin",
      .source = "Cobb (2017); Heller and Ghahramani (2005)",
      .keys = {Key::choice("by", kDissimilarities, "what makes series alike"),
               Key::choice("choose", kRules,
                           "how a level of the tree is chosen; fc1 averages the levels, and fc2 "
                           "the distinct forecasts"),
               Key::integer("past", kUsualPeriods, 1, kMostPeriods,
                            "periods whose errors in_sample and out_of_sample compare"),
               Key::integer("history", "all", 1, kMostRows,
                            "earlier origins that threshold learns from", {"all"}),
               Key::integer("error_periods", kUsualPeriods, 3, kMostPeriods,
                            "errors that by=errors correlates"),
               {"concentration", kUsualConcentration,
                "the prior's concentration under by=bayes; a larger one merges less readily",
                Key::Type::positive}},
      .make = [](const Spec& spec, const KeyValues& keys, const CommonKeys& common)
          -> std::unique_ptr<Strategy> { return std::make_unique<Grouped>(spec, keys, common); }};
}

}  // namespace aggcast
