// Where origins know different data, each is a run of its own on what it knew. So no model or
// strategy can see a later value, and none needs to know of leads or vintages.
#pragma once

#include <functional>

#include "host/evaluate/setup.hpp"
#include "host/plan/executor.hpp"

namespace aggcast {

/// Asks a planner for the forecasts of these questions.
using Planning = std::function<void(std::span<const Question>, Planner&)>;

/// As `execute` of `plan`, which is what `planning` made of `questions`, but with each origin on
/// the data that it knew.
Results execute_as_known(const Compute& compute, const Setup& setup,
                         std::span<const Question> questions, const Planning& planning,
                         const Planner& plan, const ExecutionOptions& options, Task& task);

}  // namespace aggcast
