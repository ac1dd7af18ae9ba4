#include "host/data/outliers.hpp"

#include <algorithm>
#include <cmath>

#include "host/data/quartiles.hpp"
#include "host/data/seasonal.hpp"

namespace aggcast {
namespace {

double mean_distance(std::span<const double> values, double centre) {
  double sum = 0, n = 0;
  for (const double value : values) {
    if (is_missing(value)) continue;
    sum += std::abs(value - centre);
    ++n;
  }
  return sum / n;
}

}  // namespace

std::vector<double> outlying_distances(std::span<const double> values, double round_off,
                                       int periods_per_year) {
  std::vector<double> distances(values.size());
  const Quartiles quartiles(values);
  const double spread =
      quartiles.range > round_off ? quartiles.range : mean_distance(values, quartiles.median);
  if (!(spread > round_off)) return distances;
  const auto deviation = [&](Row row) {
    return row >= 0 && row < count(values) ? values[row] - quartiles.median : kMissing;
  };
  for (Row row = 0; row < count(values); ++row) {
    // Winter sales and school fees move prices this much every year.
    const auto repeats = [&](Row other) { return deviation(other) / deviation(row) >= 0.25; };
    const bool seasonal = periods_per_year > 1 &&
                          (repeats(row - periods_per_year) || repeats(row + periods_per_year));
    if (!seasonal && !is_missing(values[row])) distances[row] = deviation(row) / spread;
  }
  return distances;
}

double round_off_under(Transform transform, std::span<const double> levels) {
  constexpr double kRelative = 1e-14;
  if (takes_log(transform) || transform == Transform::popdiff) return kRelative;
  const Quartiles quartiles(levels);
  return kRelative *
         (std::abs(quartiles.median) + (transform == Transform::none ? 0 : quartiles.range));
}

Transform transform_to_judge(const PanelData& panel, SeriesId id) {
  if (const auto code = panel.series[id].code) return *code;
  const auto levels = panel.levels(id);
  if (!is_persistent(levels, panel.calendar.periods_per_year())) return Transform::none;
  const bool positive = std::ranges::none_of(levels, [](double level) { return level <= 0; });
  return positive ? Transform::logdiff : Transform::diff;
}

std::vector<Outlier> find_outliers(const PanelData& panel, SeriesId id) {
  const auto levels = panel.levels(id);
  const Transform transform = transform_to_judge(panel, id);
  std::vector<double> values(levels.size());
  apply(transform, levels, values);
  const int per_year = panel.calendar.periods_per_year();
  if (SeasonalFit(values, per_year).is_significant())
    values = around_seasons(std::move(values), per_year);
  const std::vector<double> distances =
      outlying_distances(values, round_off_under(transform, levels), per_year);
  std::vector<Outlier> found;
  for (Row row = 0; row < count(distances); ++row) {
    if (std::abs(distances[row]) > kOutlierDistance) {
      found.push_back({row, distances[row], transform});
    }
  }
  return found;
}

}  // namespace aggcast
