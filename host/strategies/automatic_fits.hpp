// Fits under `--transform auto`, whose transforms change from origin to origin.
#pragma once

#include <algorithm>

#include "host/plan/planner.hpp"

namespace aggcast {

template <class Visit>
void for_each_variable(FitRequest& request, Visit visit) {
  visit(request.target);
  std::ranges::for_each(request.predictors, visit);
  std::ranges::for_each(request.kept, visit);
}

/// As `Planner::fit`, with the transforms of the series `automatic` chosen in each window. If the
/// target is among them, its forecasts and residuals are `in_levels`, or else in that choice.
Node fit_automatically(Planner& planner, const PanelData& panel, FitRequest request,
                       std::vector<SeriesId> automatic, const Schedule& schedule, bool in_levels);

}  // namespace aggcast
