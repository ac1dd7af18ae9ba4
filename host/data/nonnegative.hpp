#pragma once

#include <optional>
#include <vector>

namespace aggcast {

/// Least squares without an intercept or a negative coefficient, by the active-set method of Lawson
/// and Hanson (1974). `columns` holds the regressors and then the target, each of `rows` values.
///
/// A regressor that adds nothing to the others has coefficient 0. Nothing if the method cycles.
std::optional<std::vector<double>> nonnegative_least_squares(std::vector<double> columns, int rows);

}  // namespace aggcast
