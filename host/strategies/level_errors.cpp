#include "host/strategies/level_errors.hpp"

#include <algorithm>
#include <cmath>

namespace aggcast {
namespace {

// Differences leave a one-step error as it is.
bool have_same_errors(Transform left, Transform right) {
  if (left == Transform::popdiff || right == Transform::popdiff) return left == right;
  return takes_log(left) == takes_log(right);
}

}  // namespace

std::optional<Residuals> errors_under(Transform wanted, const PanelData& panel, const Paths& paths,
                                      Row origin) {
  const Residuals* given = paths.residuals(origin);
  if (given == nullptr) return std::nullopt;
  Residuals errors = *given;
  const auto [series, transform] = paths.variable();
  if (have_same_errors(wanted, transform)) return errors;

  const auto levels = panel.levels(series);
  const auto level = [&](Row row) { return row >= 0 ? levels[row] : kMissing; };
  Row row = errors.first;
  for (double& error : errors.values) {
    const RecentLevels actual{level(row), level(row - 1), level(row - 2)};
    RecentLevels fitted = actual;
    fitted.now =
        undo(transform, apply(transform, actual) - error, actual.before, actual.two_before);
    if (error != 0) {
      error = wanted == Transform::popdiff ? apply(wanted, actual) - apply(wanted, fitted)
              : takes_log(wanted)          ? apply(Transform::logdiff, {actual.now, fitted.now})
                                           : actual.now - fitted.now;
    }
    ++row;
  }
  return errors;
}

std::vector<Row> shared_dates(std::span<const Residuals> errors, Row origin) {
  std::vector<Row> dates;
  for (Row row = std::ranges::max(errors, {}, &Residuals::first).first; row <= origin; ++row) {
    const auto has_error = [row](const Residuals& each) {
      return row - each.first < count(each.values) && std::isfinite(each.values[row - each.first]);
    };
    if (std::ranges::all_of(errors, has_error)) dates.push_back(row);
  }
  return dates;
}

}  // namespace aggcast
