// `--transform auto`: as many differences as KPSS tests ask for (Kwiatkowski, Phillips, Schmidt and
// Shin, 1992), by the rule of `ndiffs` in R's forecast package.
#pragma once

#include <span>
#include <vector>

#include "host/core/calendar.hpp"
#include "host/data/transform.hpp"

namespace aggcast {

/// The word for it among the `transform_choices`.
inline constexpr std::string_view kAutomatic = "auto";

/// The statistic above which stationarity around a level is rejected at 5%.
inline constexpr double kKpssCritical = 0.463;

/// One series, to be tested on any of its windows.
class UnitRootTests {
 public:
  /// `levels` must outlive this. The tests leave out the `excluded` levels, or changes.
  explicit UnitRootTests(std::span<const double> levels, std::span<const RowSpan> excluded = {});

  /// Whether no level is 0 or less in rows [first, last], or in the two that their differences use.
  [[nodiscard]] bool takes_logs(Row first, Row last) const;
  /// KPSS on the window's levels or their logarithms, differenced within it. Gaps are left out.
  /// NaN if the values are constant.
  [[nodiscard]] double statistic(Row first, Row last, int differences) const;
  /// Up to two differences, until the test passes.
  [[nodiscard]] Transform choose(Row first, Row last) const;

 private:
  std::span<const double> levels_;
  std::vector<double> logs_;
  std::vector<RowSpan> excluded_;
};

/// The transform of that order which takes no logarithm.
Transform without_log(Transform transform);

}  // namespace aggcast
