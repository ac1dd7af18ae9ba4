#include "host/data/quartiles.hpp"

#include <algorithm>
#include <cmath>

#include "host/data/transform.hpp"

namespace aggcast {
namespace {

// Interpolated, as R's and NumPy's are by default. `share` is below 1, and there are two values.
double quantile(std::vector<double>& values, double share) {
  const double position = share * (count(values) - 1);
  const auto below = values.begin() + static_cast<int>(position);
  std::ranges::nth_element(values, below);
  const double above = *std::min_element(below + 1, values.end());
  return std::lerp(*below, above, position - std::floor(position));
}

double distance_from(double centre, std::span<const double> values) {
  double sum = 0;
  for (const double value : values) sum += is_missing(value) ? 0 : std::abs(value - centre);
  return sum;
}

}  // namespace

double median_of(std::vector<double> values) {
  std::erase_if(values, is_missing);
  if (values.size() > 1) return quantile(values, 0.5);
  return values.empty() ? kMissing : values[0];
}

std::vector<double> season_medians(std::span<const double> values, int period) {
  std::vector<double> medians, own;
  for (int season = 0; season < period; ++season) {
    own.clear();
    for (int row = season; row < count(values); row += period) {
      if (!is_missing(values[row])) own.push_back(values[row]);
    }
    if (own.size() < 2) return {};
    medians.push_back(median_of(own));
  }
  return medians;
}

std::vector<double> around_seasons(std::vector<double> values, int period) {
  const std::vector<double> medians = season_medians(values, period);
  for (int row = 0; row < count(values) && !medians.empty(); ++row) {
    values[row] -= medians[row % period];
  }
  return values;
}

Quartiles::Quartiles(std::span<const double> values) {
  constexpr int kFewest = 8;
  std::vector<double> observed(values.begin(), values.end());
  std::erase_if(observed, is_missing);
  if (count(observed) < kFewest) return;
  median = quantile(observed, 0.5);
  range = quantile(observed, 0.75) - quantile(observed, 0.25);
}

bool is_persistent(std::span<const double> values, int periods_per_year) {
  std::vector<double> changes(values.size());
  apply(Transform::diff, values, changes);
  // With fewer years, the seasons' medians would take up the trend.
  const int period = count(values) > 3 * periods_per_year ? periods_per_year : 1;
  changes = around_seasons(std::move(changes), period);
  const std::vector<double> levels = around_seasons({values.begin(), values.end()}, period);
  const Quartiles usual(levels);
  if (usual.range != 0) return Quartiles(changes).range < usual.range / 2;
  // A spike counts twice among the changes, and a step once in each period that it lasts.
  const double moved = distance_from(0, changes);
  return moved > 0 && moved <= distance_from(usual.median, levels);
}

}  // namespace aggcast
