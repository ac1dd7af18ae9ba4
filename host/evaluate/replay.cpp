#include "host/evaluate/replay.hpp"

#include <algorithm>
#include <mutex>

#include "host/core/digest.hpp"
#include "host/core/errors.hpp"
#include "host/core/handles.hpp"
#include "host/evaluate/timed_setup.hpp"
#include "host/evaluate/timing.hpp"
#include "host/plan/fit_records.hpp"
#include "host/plan/packing.hpp"
#include "host/share/round.hpp"

namespace aggcast {
namespace {

bool has_origin(const Schedule& schedule, Row origin) {
  return RowSpan{schedule.first, schedule.last}.holds(origin);
}

using Written = std::map<Row, std::vector<NamedTable>>;

class Replay {
 public:
  Replay(const Compute& compute, const Setup& setup, std::span<const Question> questions,
         const Planning& planning, const ExecutionOptions& options, Results& results)
      : compute_(compute),
        setup_(setup),
        questions_(questions),
        planning_(planning),
        options_(options),
        results_(results) {}

  // Returns the tables that each origin's strategies wrote.
  Written run(std::set<Row> origins, Task& task) && {
    Round round(compute_, task, "origins", [&] {
      Packer nodes;
      for (const Paths& paths : results_.paths) nodes(paths.variable(), paths.schedule());
      return digest_of(nodes.bytes, digest_of(setup_.panel, setup_.treatment, options_));
    });
    for (const std::string& record : round.recalled()) {
      Unpacker in(record);
      const Row origin = Unpacker(record).take<Row>();
      if (origins.erase(origin) == 0) continue;
      unpack(in);
      for (const Paths& paths : results_.paths) {
        if (has_origin(paths.schedule(), origin)) require_fit(paths, origin, setup_.panel);
      }
    }
    const std::vector<Row> open(origins.begin(), origins.end());
    const auto work = [&](std::int64_t index) -> Round::Packing {
      Task part(task, 1.0 / count(open));
      return [this, origin = open[index], tally = replay(open[index], part)](Packer& out) {
        pack(origin, tally, out);
        return true;
      };
    };
    round.run(count(open), work, [&](Unpacker& in) { unpack(in); });
    return std::move(written_);
  }

 private:
  Tally replay(Row origin, Task& task) {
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
    Results found = execute(compute_, then.panel, planner, options_, task);
    if (found.paths.size() != results_.paths.size())
      throw Error("an origin's plan is not the run's.");

    const std::lock_guard lock(mutex_);
    for (Node node = 0; node < count(found.paths); ++node) {
      Paths& paths = results_.paths[node];
      if (!has_origin(paths.schedule(), origin)) continue;
      paths.adopt(origin, found.paths[node], then.panel, results_.chosen);
    }
    results_.add(found);
    written_[origin] = std::move(found.tables);
    return std::move(static_cast<Tally&>(found));
  }

  void pack(Row origin, const Tally& tally, Packer& out) {
    const std::lock_guard lock(mutex_);
    out(origin, tally, written_[origin]);
    for (const Paths& paths : results_.paths) {
      if (has_origin(paths.schedule(), origin)) paths.pack(origin, out);
    }
  }

  void unpack(Unpacker& in) {
    const Row origin = in.take<Row>();
    results_.add(in.take<Tally>());
    in(written_[origin]);
    for (Paths& paths : results_.paths) {
      if (has_origin(paths.schedule(), origin)) paths.unpack(origin, in, results_.chosen);
    }
  }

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

  const Compute& compute_;
  const Setup& setup_;
  std::span<const Question> questions_;
  const Planning& planning_;
  const ExecutionOptions& options_;
  Results& results_;
  Written written_;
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
  return handle_on<Table>(std::move(all));
}

}  // namespace

Results execute_as_known(const Compute& compute, const Setup& setup,
                         std::span<const Question> questions, const Planning& planning,
                         const Planner& plan, const ExecutionOptions& options, Task& task) {
  if (setup.timing == nullptr || !setup.timing->varies()) {
    return execute(compute, setup.panel, plan, options, task);
  }
  std::set<Row> origins;
  for (const Question& question : questions) {
    for (Row row = question.schedule.first; row <= question.schedule.last; ++row)
      origins.insert(row);
  }
  // A forecast's panel is already that of its origin.
  if (setup.command != Command::backtest && origins == std::set{setup.questions[0].schedule.last}) {
    return execute(compute, setup.panel, plan, options, task);
  }
  Results results;
  results.paths.reserve(plan.entries().size());
  for (const Planner::Entry& entry : plan.entries()) {
    results.paths.emplace_back(entry.variable, entry.schedule);
  }
  const Written written =
      Replay(compute, setup, questions, planning, options, results).run(std::move(origins), task);
  std::map<std::string, std::vector<Table>> by_name;
  for (const auto& [origin, tables] : written) {
    for (const auto& [name, table] : tables) by_name[name].push_back(table);
  }
  for (const auto& [name, tables] : by_name) results.tables.push_back({name, stacked(tables)});
  return results;
}

}  // namespace aggcast
