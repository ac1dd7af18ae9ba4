// `--assume`: the run's models once more, with some paths replaced. See docs/scenarios.md.
#pragma once

#include <string>
#include <vector>

#include "host/data/scenario.hpp"
#include "host/evaluate/run.hpp"

namespace aggcast {

/// They have a plan of their own, so that they cannot touch the base, and in it they share fits.
class Scenarios {
 public:
  /// @throws InputError for a bad file, or an assumption that no model uses.
  explicit Scenarios(const Setup& setup);
  Scenarios(const Scenarios&) = delete;
  Scenarios& operator=(const Scenarios&) = delete;

  /// Runs them, and adds their rows to the tables of the base.
  void add_to(Run& run, const Compute& compute, const ExecutionOptions& options, Task& task) const;

 private:
  struct Plan {
    const Scenario* scenario;
    std::vector<std::vector<Planned>> models;  // by question
  };

  void plan(const Scenario& scenario);
  std::vector<NamedTable> tables_of(const Plan& plan, const Results& results, Run& run) const;

  const Setup& setup_;
  std::vector<std::string> warnings_;
  std::vector<Scenario> scenarios_;
  Planner planner_;
  std::vector<Plan> plans_;
};

}  // namespace aggcast
