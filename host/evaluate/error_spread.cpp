#include "host/evaluate/error_spread.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "host/comparison/distributions.hpp"

namespace aggcast {
namespace {

constexpr int kFewestDegrees = 2;
// Errors from neighbouring origins share shocks: wholly in a random walk's level, and not at all in
// its changes. Each further step ahead divides their number by this much more.
constexpr double kOverlap = 0.25;

// The w at which the weighted mean of min(e² / w², 1) is `clipped_mean`: Huber's (1964) scale,
// clipped at the interval's end, so that an error outside counts the same however large it is.
double clipped_width(std::span<const WeightedError> sorted, double clipped_mean) {
  double squares = 0, inside = 0, least = std::numeric_limits<double>::infinity();
  for (const auto [size, weight] : sorted) {
    squares += weight * size * size;
    inside += weight;
    const double rest = clipped_mean - (1 - inside);
    if (rest > 0) least = std::min(least, squares / rest);
  }
  return std::sqrt(least);
}

// The smallest size with no more than `outside` of the weight above it.
double size_that_leaves(std::span<const WeightedError> sorted, double outside) {
  double above = 1;
  if (above <= outside) return 0;
  for (const auto [size, weight] : sorted) {
    above -= weight;
    if (above <= outside) return size;
  }
  return sorted.back().size;
}

}  // namespace

ErrorSpread::ErrorSpread(std::span<const double> levels, int most_errors) {
  for (const double level : levels) {
    const double share = level / 100, tail = (1 - share) / 2, z = comparison::normal_point(tail);
    const double density = std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
    Level& added =
        levels_.emplace_back(Level{share, (share - 2 * z * density) / (z * z) + 2 * tail});
    for (int degrees = 0; degrees <= most_errors; ++degrees) {
      added.widenings.push_back(comparison::student_point(tail, std::max(degrees, kFewestDegrees)) /
                                z);
    }
  }
}

std::vector<double> ErrorSpread::half_widths(std::span<WeightedError> errors, int step) const {
  double total = 0, squares = 0;
  for (const WeightedError& error : errors) {
    total += error.weight;
    squares += error.weight * error.weight;
  }
  for (WeightedError& error : errors) error.weight /= total;
  std::ranges::sort(errors, {}, &WeightedError::size);
  const auto degrees = static_cast<int>(total * total / squares / (1 + kOverlap * (step - 1)));

  std::vector<double> widths;
  widths.reserve(levels_.size());
  for (const Level& level : levels_) {
    // The second binds where most errors are about zero, as for a price that is set once a year.
    widths.push_back(std::max(clipped_width(errors, level.clipped_mean) * level.widenings[degrees],
                              size_that_leaves(errors, 2 * (1 - level.share))));
  }
  return widths;
}

}  // namespace aggcast
