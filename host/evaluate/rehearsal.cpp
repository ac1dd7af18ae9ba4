#include "host/evaluate/rehearsal.hpp"

#include "host/core/stopwatch.hpp"
#include "host/evaluate/replay.hpp"
#include "host/evaluate/subject.hpp"

namespace aggcast {

Rehearsal::Rehearsal(const Compute& compute, const Setup& setup, ExecutionOptions options,
                     std::vector<Question> questions, std::span<const NamedModel> models,
                     Task& task)
    : questions_(std::move(questions)) {
  const auto plan = [&](const Question& question, Planner& planner) {
    std::vector<Planned> planned;
    if (question.schedule.origins() < 1) return planned;
    for (const NamedModel& model : models) {
      planned.push_back(model.strategy->plan(planner, subject_of(question)));
    }
    return planned;
  };
  const auto planning = [&](std::span<const Question> asked, Planner& planner) {
    for (const Question& question : asked) plan(question, planner);
  };
  Planner planner(setup.treatment);
  for (const Question& question : questions_) planned_.push_back(plan(question, planner));
  options.wants_details = false;
  if (planner.entries().empty()) return;
  const Stopwatch watch;
  results_ = execute_as_known(compute, setup, questions_, planning, planner, options, task);
  seconds_ = watch.seconds();
}

std::optional<Outcome> Rehearsal::outcome(int question, Measure measure) const {
  if (planned_[question].empty()) return std::nullopt;
  return Outcome(questions_[question], measure, planned_[question], results_);
}

void Rehearsal::charge(Run& run) const { run.charge(results_.fits, seconds_, results_.seconds); }

}  // namespace aggcast
