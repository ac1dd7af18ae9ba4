#include "host/models/explosive.hpp"

#include <cmath>

#include "host/core/numbers.hpp"

namespace aggcast {

// With the roots divided by `growth`, all lie inside the unit circle exactly if every partial
// autocorrelation does. Durbin and Levinson's recursion, run backwards, gives those.
bool has_root_beyond(std::vector<double> slopes, double growth) {
  double scale = 1;
  for (double& slope : slopes) slope /= scale *= growth;
  while (!slopes.empty()) {
    const double partial = slopes.back();
    if (!(std::abs(partial) < 1)) return true;
    slopes.pop_back();
    for (int low = 0, high = count(slopes) - 1; low <= high; ++low, --high) {
      const double first = slopes[low], second = slopes[high];
      slopes[low] = (first + partial * second) / (1 - partial * partial);
      slopes[high] = (second + partial * first) / (1 - partial * partial);
    }
  }
  return false;
}

}  // namespace aggcast
