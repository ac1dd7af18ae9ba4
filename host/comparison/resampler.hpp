// Where and how a test resamples.
#pragma once

#include <optional>
#include <span>

#include <aggcast/compare.hpp>

#include "host/comparison/differential.hpp"
#include "host/runtime/device.hpp"
#include "host/runtime/progress.hpp"

namespace aggcast::comparison {

inline constexpr int kUsualResamples = 10'000, kMostResamples = 1'000'000;

/// `prefix` goes before an option's name. @throws InputError for a value out of range.
void check_options(std::string_view prefix, const BootstrapOptions& options);

/// The median of the automatic lengths of those that vary, rounded up.
int automatic_block(std::span<const Differential> gaps, bool stationary);

/// Each column less the mean of all, or less the column nearest to that mean if this asks for
/// longer blocks: in the mean, one erratic model hides every other's autocorrelation.
std::vector<Differential> gaps_within_set(const Columns& losses);

struct Resampler {
  const Device& device;
  std::uint64_t seed;
  BootstrapOptions options;  ///< Its first stream is the one used.

  /// The verdict if there are too few rows for a test at one horizon.
  [[nodiscard]] std::optional<Verdict> lack_of_rows(int rows, int horizon) const;
  /// An automatic block is no shorter than the horizon.
  [[nodiscard]] kernels::Resampling resampling(std::span<const Differential> gaps,
                                               int horizon) const;
};

}  // namespace aggcast::comparison
