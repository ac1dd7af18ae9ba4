#include "host/evaluate/replay.hpp"

#include <algorithm>
#include <mutex>

#include "host/core/errors.hpp"
#include "host/evaluate/timed_setup.hpp"
#include "host/evaluate/timing.hpp"
#include "host/plan/stage.hpp"

namespace aggcast {
namespace {

bool has_origin(const Schedule& schedule, Row origin) {
  return RowSpan{schedule.first, schedule.last}.holds(origin);
}

class Replay {
 public:
  Replay(const Compute& compute, const Setup& setup, std::span<const Question> questions,
         const Planning& planning, const ExecutionOptions& options, Task& task, Results& results)
      : setup_(setup),
        questions_(questions),
        planning_(planning),
        results_(results),
        stage_(compute, options, task, results) {}

  // Returns the tables that the origin's strategies wrote.
  std::vector<NamedTable> run(Row origin, Task& task) {
    const std::shared_ptr<const Setup> held = set_up_at(setup_, origin);
    if (!held) {
      fail(origin, {setup_.timing->has_vintages() ? "no vintage has the target ending there"
                                                  : "a target has no value yet"});
      return {};
    }
    const Setup& then = *held;
    Planner planner(then.treatment);
    const std::vector<Question> questions = questions_at(then);
    planning_(questions, planner);
    Results found = stage_.execute(then.panel, planner, task);
    if (found.paths.size() != results_.paths.size())
      throw Error("an origin's plan is not the run's.");

    const std::lock_guard lock(mutex_);
    for (Node node = 0; node < count(found.paths); ++node) {
      Paths& paths = results_.paths[node];
      if (!has_origin(paths.schedule(), origin)) continue;
      paths.adopt(origin, found.paths[node], then.panel, results_.chosen);
    }
    return std::move(found.tables);
  }

 private:
  [[nodiscard]] std::vector<Question> questions_at(const Setup& then) const {
    std::vector<Question> questions;
    for (const Question& asked : questions_) {
      if (asked.schedule.origins() < 1) continue;
      const auto series = [](const Question& question) { return question.target.series; };
      Question& question =
          questions.emplace_back(*std::ranges::find(then.questions, asked.target.series, series));
      question.schedule.steps = asked.schedule.steps;
      question.measures = asked.measures;
    }
    return questions;
  }

  void fail(Row origin, const Fault& fault) {
    const std::lock_guard lock(mutex_);
    for (Paths& paths : results_.paths) {
      if (!has_origin(paths.schedule(), origin)) continue;
      for (const int step : paths.schedule().steps) paths.fail(origin, step, fault);
    }
  }

  const Setup& setup_;
  std::span<const Question> questions_;
  const Planning& planning_;
  Results& results_;
  Stage stage_;
  std::mutex mutex_;
};

// They have the same columns.
Table stacked(const std::vector<Table>& tables) {
  auto all = std::make_shared<TableData>();
  for (const std::string& name : tables[0].columns()) {
    TableData::Column& column =
        all->columns.emplace_back(TableData::Column{name, tables[0].kind(name)});
    const bool is_text = column.kind == Table::Kind::text || column.kind == Table::Kind::date;
    for (const Table& table : tables) {
      for (std::size_t row = 0; row < table.rows(); ++row) {
        if (is_text) {
          column.codes.push_back(count(column.labels));
          column.labels.push_back(table.text(row, name));
        } else {
          column.numbers.push_back(table.number(row, name));
        }
      }
    }
  }
  for (const Table& table : tables) all->rows += table.rows();
  return Table(std::move(all));
}

}  // namespace

Results execute_as_known(const Compute& compute, const Setup& setup,
                         std::span<const Question> questions, const Planning& planning,
                         const Planner& plan, const ExecutionOptions& options, Task& task) {
  if (setup.timing == nullptr || !setup.timing->varies()) {
    return execute(compute, setup.panel, plan, options, task);
  }
  std::set<Row> distinct;
  for (const Question& question : questions) {
    for (Row row = question.schedule.first; row <= question.schedule.last; ++row)
      distinct.insert(row);
  }
  const std::vector<Row> origins(distinct.begin(), distinct.end());
  // A forecast's panel is already that of its origin.
  if (setup.command != Command::backtest &&
      origins == std::vector{setup.questions[0].schedule.last}) {
    return execute(compute, setup.panel, plan, options, task);
  }
  Results results;
  results.paths.reserve(plan.entries().size());
  for (const Planner::Entry& entry : plan.entries()) {
    results.paths.emplace_back(entry.variable, entry.schedule);
  }
  Replay replay(compute, setup, questions, planning, options, task, results);
  std::vector<std::vector<NamedTable>> written(origins.size());
  compute.for_each_batch(count(origins), [&](std::int64_t index) {
    Task part(task, 1.0 / count(origins));
    written[index] = replay.run(origins[index], part);
  });
  std::map<std::string, std::vector<Table>> by_name;
  for (const auto& tables : written) {
    for (const auto& [name, table] : tables) by_name[name].push_back(table);
  }
  for (const auto& [name, tables] : by_name) results.tables.push_back({name, stacked(tables)});
  return results;
}

}  // namespace aggcast
