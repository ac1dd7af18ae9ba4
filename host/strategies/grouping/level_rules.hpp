// The ways to choose a tree's level or to combine its levels, and the components that follow.
#pragma once

#include <functional>

#include "host/strategies/grouping/level_fits.hpp"
#include "host/strategies/grouping/smoothing_spline.hpp"

namespace aggcast {

/// The level whose last `periods` errors are least, on the periods that all levels have. Nothing if
/// there is no such period.
std::optional<int> level_of_least_error(const LevelErrors& errors, int periods);

/// The level before the first merge whose probability is a half or less.
int probable_level(const Tree& tree);

/// Each level's squared error in the period after the origin, as a curve over the tree's heights.
/// Nothing if one is missing. Only later origins may use it.
std::optional<SmoothingSpline> error_curve(const Basket& basket, const Tree& tree,
                                           const LevelFits& fits, const TreeFits& levels);
/// The level nearest the height at which the curves' mean is least. There is at least one curve.
int threshold_level(const Tree& tree, std::span<const SmoothingSpline* const> curves);

/// How often a group's forecast counts in its components' means.
using FitCount = std::function<int(const TreeFits::Fit&)>;

/// Sets each part's forecast to the mean of those that are consistent with its groups' own.
/// Returns false if a gap was shared out additively.
bool write_components(const Basket& basket, const Tree& tree, const LevelFits& fits,
                      const TreeFits& levels, const FitCount& count_of, std::span<Paths> parts);

}  // namespace aggcast
