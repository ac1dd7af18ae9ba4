#include "host/evaluate/rehearsal.hpp"

#include "host/core/stopwatch.hpp"
#include "host/evaluate/subject.hpp"

namespace aggcast {

Rehearsal::Rehearsal(const Compute& compute, const Setup& setup, ExecutionOptions options,
                     std::vector<Question> questions, std::span<const NamedModel> models,
                     Task& task)
    : questions_(std::move(questions)), planned_(questions_.size()) {
  Planner planner(setup.treatment);
  for (int index = 0; index < count(questions_); ++index) {
    if (questions_[index].schedule.origins() < 1) continue;
    for (const NamedModel& model : models) {
      planned_[index].push_back(model.strategy->plan(planner, subject_of(questions_[index])));
    }
  }
  options.wants_details = false;
  if (planner.entries().empty()) return;
  const Stopwatch watch;
  results_ = execute(compute, setup.panel, planner, options, task);
  seconds_ = watch.seconds();
}

std::optional<Outcome> Rehearsal::outcome(int question, Measure measure) const {
  if (planned_[question].empty()) return std::nullopt;
  return Outcome(questions_[question], measure, planned_[question], results_);
}

void Rehearsal::charge(Run& run) const {
  run.fits += results_.fits;
  run.fit_seconds += seconds_;
  for (const auto& [family, seconds] : results_.seconds) run.family_seconds[family] += seconds;
}

}  // namespace aggcast
