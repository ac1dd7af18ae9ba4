// Runs a fitted equation forward on the predictors' forecasts, or on their assumed paths.
#pragma once

#include <functional>

#include "host/strategies/single_model.hpp"

namespace aggcast {

/// The forecasts of `request`, one of those of `equation`, whose model leaves the terms that are
/// not known at the origin to a `FittedEquation`. `feeder_of` forecasts each predictor.
Node run_forward(Planner& planner, const Target& target, const ModelRequests& equation,
                 FitRequest request, const Schedule& schedule,
                 const std::function<const Strategy&(SeriesId)>& feeder_of);

}  // namespace aggcast
