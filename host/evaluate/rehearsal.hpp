// Forecasts from other origins than a run's, made only to learn how far off its models are.
#pragma once

#include "host/evaluate/outcomes.hpp"
#include "host/evaluate/run.hpp"

namespace aggcast {

/// A plan of its own, so that it changes nothing else that the run writes.
class Rehearsal {
 public:
  /// A question may have no origins.
  Rehearsal(const Compute& compute, const Setup& setup, ExecutionOptions options,
            std::vector<Question> questions, std::span<const NamedModel> models, Task& task);
  Rehearsal(const Rehearsal&) = delete;
  Rehearsal& operator=(const Rehearsal&) = delete;

  /// Nothing if the question has no origins.
  [[nodiscard]] std::optional<Outcome> outcome(int question, Measure measure) const;
  /// Adds its fits and their times to the run's.
  void charge(Run& run) const;

 private:
  std::vector<Question> questions_;
  std::vector<std::vector<Planned>> planned_;  // by question, then by model
  Results results_;
  double seconds_ = 0;
};

}  // namespace aggcast
