// The outlier rule of docs/treatments.md, after McCracken and Ng (2016).
#pragma once

#include <span>
#include <vector>

#include "host/data/panel_data.hpp"

namespace aggcast {

/// In interquartile ranges from the median.
inline constexpr int kOutlierDistance = 10;

/// Each value's distance from the median, in interquartile ranges. It is 0 for one that is missing
/// or repeats every year, and for all if they spread no further than `round_off`.
std::vector<double> outlying_distances(std::span<const double> values, double round_off,
                                       int periods_per_year);

/// The spread that rounding alone could give these levels under the transform.
double round_off_under(Transform transform, std::span<const double> levels);

/// The series' code, or else the transform under which it is not persistent.
Transform transform_to_judge(const PanelData& panel, SeriesId id);

struct Outlier {
  Row row;
  double distance;      ///< In interquartile ranges, below the median if negative.
  Transform transform;  ///< Under which it stands out.
};

/// Oldest first.
std::vector<Outlier> find_outliers(const PanelData& panel, SeriesId id);

}  // namespace aggcast
