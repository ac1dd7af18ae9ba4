// Work that many nodes of a plan rest on, and that runs as one when the first of them is reached.
#pragma once

#include <deque>

#include "host/plan/stage.hpp"

namespace aggcast {

/// Get one from `Planner::shared`.
class SharedWork {
 public:
  virtual ~SharedWork() = default;

 protected:
  struct Nodes {
    Node first;
    std::span<Paths> paths;  ///< For `run` to fill.
  };

  /// Consecutive nodes, one for each variable. `cost` is what they add to the work.
  Nodes add_nodes(Planner& planner, std::span<const Variable> variables, const Schedule& schedule,
                  double cost);

 private:
  virtual void run(Stage& stage) = 0;

  Node first_ = 0;
  std::deque<std::vector<Paths>> outputs_;
};

/// Of a fit at each origin of its schedule, as in `Model::cost`.
double cost_of(const Model& model, const Treatment& treatment, const Schedule& schedule,
               int predictors);

}  // namespace aggcast
