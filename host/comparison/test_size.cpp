#include "host/comparison/test_size.hpp"

#include "host/comparison/resampler.hpp"
#include "host/core/errors.hpp"

namespace aggcast::comparison {

double TestSize::resamples(int usual) const {
  constexpr double kMostCells = 1e9;
  const double asked = options.resamples.value_or(usual);
  if (asked * models <= kMostCells) return asked;
  refuse(
      "{} of {} make {:.0f} means, but a test can take {:.0f} at most.\n"
      "Lower the resamples, or compare fewer models.",
      so_many(asked, "resample"), so_many(models, "model"), asked * models, kMostCells);
}

Need TestSize::means() const {
  const double drawn = resamples(kUsualResamples);
  constexpr double kCounts = 512;               // of a tile's draws, for each row
  const int padded = (models + 5) / 6 * 6 + 1;  // as the kernel groups them
  return of_resamples(on_gpu ? 0 : kNumber * drawn * padded + kCounts * rows, drawn);
}

Need TestSize::of_resamples(double bytes, double resamples) const {
  return {bytes, fmt::format("{} of {}", so_many(resamples, "resample"), so_many(models, "model")),
          "Lower the resamples, or compare fewer models."};
}

Need TestSize::of_models(double bytes) const {
  return {bytes, fmt::format("comparing {} on {}", so_many(models, "model"), so_many(rows, "row")),
          "Compare fewer models."};
}

}  // namespace aggcast::comparison
