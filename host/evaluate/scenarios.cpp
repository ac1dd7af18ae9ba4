#include "host/evaluate/scenarios.hpp"

#include <algorithm>
#include <cmath>

#include "host/core/errors.hpp"
#include "host/core/stopwatch.hpp"
#include "host/core/text.hpp"
#include "host/evaluate/contribution_table.hpp"
#include "host/evaluate/failures.hpp"
#include "host/evaluate/forecast_tables.hpp"
#include "host/evaluate/scenario_file.hpp"
#include "host/evaluate/scenario_rows.hpp"
#include "host/strategies/assumed.hpp"

namespace aggcast {
namespace {

std::string way_to_use(const Setup& setup, SeriesId series) {
  for (const Question& question : setup.questions) {
    const Target& target = question.target;
    if (std::ranges::count(target.subtotals, series, &Aggregation::total) > 0) {
      return "It is a subtotal: assume paths for its components, or make it the only --target.";
    }
    if (target.aggregation &&
        std::ranges::count(target.aggregation->parts(), series, &SignedSeries::series) > 0) {
      return "Add a model that forecasts the components, such as --model 'bottom_up(ar)'.";
    }
  }
  return fmt::format(
      "Add x_ahead=true to a regression on it (outside grouped), as in --model "
      "\"boost(predictors='{}', x_ahead=true)\", or use bridge.\nIf it is a part of the target, "
      "name it in --components and use bottom_up.",
      setup.panel.name(series));
}

// By more than the round-off of a way through the levels.
bool is_moved(double base, double scenario) {
  return is_missing(base) != is_missing(scenario) ||
         std::abs(scenario - base) > 1e-11 * std::max(std::abs(base), 1.0);
}

void warn_of_unmoved(const Setup& setup, const Table& base, const NamedTable& scenario,
                     std::vector<std::string>& warnings) {
  std::set<std::pair<std::string, std::string>> moved;
  for (std::size_t row = 0; row < base.rows(); ++row) {
    if (is_moved(base.number(row, "forecast"), scenario.table.number(row, "forecast"))) {
      moved.emplace(base.text(row, "model"), base.text(row, "target"));
    }
  }
  std::vector<std::string> labels;
  for (const NamedModel& model : setup.models) {
    for (const Question& question : setup.questions) {
      if (moved.contains({model.label, question.name()})) continue;
      labels.push_back(fmt::format("\"{}\"", model.label));
      if (setup.questions.size() > 1) labels.back() += fmt::format(" of \"{}\"", question.name());
    }
  }
  if (labels.empty()) return;
  warnings.push_back(
      fmt::format("scenario \"{}\" does not move {}.\nA model must forecast the assumed series, or "
                  "have chosen their future values as terms.",
                  scenario.name, enumerate(labels)));
}

}  // namespace

Scenarios::Scenarios(const Setup& setup)
    : setup_(setup), scenarios_(read_scenarios(setup, warnings_)), planner_(setup.treatment) {
  for (const Scenario& scenario : scenarios_) plan(scenario);
}

void Scenarios::plan(const Scenario& scenario) {
  auto& assumptions = planner_.shared<Assumptions>();
  assumptions = {&scenario};
  Plan& plan = plans_.emplace_back(Plan{&scenario});
  std::set<SeriesId> used;
  for (const Question& question : setup_.questions) {
    const Subject subject{question.target, question.target.series, question.schedule};
    std::vector<Planned>& models = plan.models.emplace_back();
    for (const NamedModel& model : setup_.models) {
      models.push_back(plan_assuming(*model.strategy, planner_, subject));
      used.merge(assumed_in(planner_, models.back().total));
    }
  }
  for (const auto& [series, path] : scenario.paths) {
    const SeriesInfo& info = setup_.panel.series[series];
    if (info.twin_of || used.contains(series) || used.contains(info.twin.value_or(series)))
      continue;
    refuse("{}: no model uses the assumed path of \"{}\".\n{}", scenario.source.path,
           setup_.panel.name(series), way_to_use(setup_, series));
  }
  for (const std::string& place : assumptions.diluted) {
    warnings_.push_back(fmt::format(
        "{}: scenario \"{}\" reaches only some members of the combination, and the "
        "others dilute it.\nbottom_up(combine(...)) carries a component's path in full.",
        place, scenario.name));
  }
}

std::vector<NamedTable> Scenarios::tables_of(const Plan& plan, const Results& results,
                                             Run& run) const {
  ForecastTables tables(setup_);
  ContributionTable contributions(setup_);
  Failures failures(setup_);
  auto bands = run.bands.cbegin();
  for (int index = 0; index < count(setup_.questions); ++index) {
    for (const Measure measure : setup_.questions[index].measures) {
      const Outcome outcome(setup_.questions[index], measure, plan.models[index], results);
      failures.add(outcome);
      tables.add(outcome, *bands++);
      contributions.add(outcome);
    }
  }
  try {
    for (const std::string& warning : failures.warnings({})) {
      if (std::ranges::count(run.warnings, warning) > 0) continue;
      run.warnings.push_back(fmt::format("in scenario \"{}\", {}", plan.scenario->name, warning));
    }
  } catch (const InputError& error) {
    refuse("{}: in this scenario, {}", plan.scenario->source.path, error.what());
  }
  return {{"forecasts", tables.forecasts()},
          {"components", tables.components()},
          {"subtotals", tables.subtotals()},
          {"contributions", contributions.finish()}};
}

void Scenarios::add_to(Run& run, const Compute& compute, const ExecutionOptions& options,
                       Task& task) const {
  const Stopwatch fitting;
  const Results results = execute(compute, setup_.panel, planner_, options, task);
  run.charge(results.fits, fitting.seconds(), results.seconds);
  append(run.warnings, warnings_);

  std::map<std::string, std::vector<NamedTable>> by_table;  // each named after its scenario
  for (const Plan& plan : plans_) {
    run.forecast_files.push_back(plan.scenario->source);
    for (NamedTable& each : tables_of(plan, results, run)) {
      by_table[each.name].push_back({plan.scenario->name, std::move(each.table)});
    }
    warn_of_unmoved(setup_, run.tables.front().table, by_table["forecasts"].back(), run.warnings);
  }
  for (auto& [name, table] : run.tables) {
    if (by_table.contains(name)) table = with_scenarios(table, by_table[name]);
  }
}

}  // namespace aggcast
