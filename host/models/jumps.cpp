#include "host/models/jumps.hpp"

#include <algorithm>
#include <cmath>

#include "host/core/numbers.hpp"

namespace aggcast {
namespace {

struct Changes {
  std::vector<int> places;  // of the values that are there
  double usual = HUGE_VAL;  // their size; infinite if there is no telling
};

Changes changes_of(std::span<const double> values) {
  constexpr int kFewest = 8;
  Changes changes;
  std::vector<double> sizes;
  for (int t = 0; t < count(values); ++t) {
    if (is_missing(values[t])) continue;
    if (!changes.places.empty())
      sizes.push_back(std::abs(values[t] - values[changes.places.back()]));
    changes.places.push_back(t);
  }
  if (count(changes.places) < kFewest) return changes;
  // The ninth decile, so that a yearly peak counts as usual, but below one outlier's two changes.
  const auto usual = sizes.begin() + std::min(count(sizes) * 9 / 10, count(sizes) - 3);
  std::ranges::nth_element(sizes, usual);
  if (*usual > 0) changes.usual = *usual;
  return changes;
}

}  // namespace

bool ends_in_jump(std::span<const double> values) {
  constexpr double kUsualChanges = 10;
  const auto [places, usual] = changes_of(values);
  return count(places) > 1 &&
         std::abs(values[places.back()] - values[places.end()[-2]]) > kUsualChanges * usual;
}

std::vector<int> lone_outliers(std::span<const double> values, bool are_logs) {
  constexpr double kUsualChanges = 25, kFold = 5;
  const Changes changes = changes_of(values);
  const std::vector<int>& places = changes.places;
  if (std::isinf(changes.usual)) return {};

  const auto value = [&](int index) { return values[places[index]]; };
  const auto is_lone = [&](int index) {
    const int last = count(places) - 1;
    const double before = value(index > 0 ? index - 1 : 1);
    const double after = value(index < last ? index + 1 : last - 1);
    const double distance =
        std::min(std::abs(value(index) - before), std::abs(value(index) - after));
    if (distance <= kUsualChanges * changes.usual) return false;
    if (index > 0 && index < last) return std::abs(after - before) < distance / 4;
    // The neighbour may be the outlier.
    if (std::abs(before - value(index == 0 ? 2 : last - 2)) > distance / 4) return false;
    const double logs = are_logs ? distance : std::log(std::abs(value(index) / before));
    return std::abs(logs) > std::log(kFold);
  };
  std::vector<int> outliers;
  for (int index = 0; index < count(places); ++index) {
    if (is_lone(index)) outliers.push_back(places[index]);
  }
  return outliers;
}

}  // namespace aggcast
