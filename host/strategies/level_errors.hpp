// In-sample errors, between the transform of a fit and the levels that add up.
#pragma once

#include <optional>

#include "host/plan/paths.hpp"

namespace aggcast {

/// The one-step errors of `paths` at this origin as they are under `wanted`, which is `none` for
/// errors in levels. Nothing if the path has no residuals.
std::optional<Residuals> errors_under(Transform wanted, const PanelData& panel, const Paths& paths,
                                      Row origin);

/// The dates up to `origin` at which all of them have an error.
std::vector<Row> shared_dates(std::span<const Residuals> errors, Row origin);

}  // namespace aggcast
