#pragma once

#include <vector>

#include "host/core/numbers.hpp"
#include "host/data/outliers.hpp"
#include "host/data/panel_data.hpp"

namespace aggcast {

/// One series' observed values, untransformed.
struct SeriesSummary {
  int n = 0;
  Row first = 0, last = -1;
  double mean = kMissing, sd = kMissing, min = kMissing, max = kMissing;
  std::vector<Outlier> outliers;
  bool is_seasonal = false;
  /// What `--transform auto` finds on all of them: KPSS before and after one difference.
  double kpss_level = kMissing, kpss_change = kMissing;
  Transform tested = Transform::none;

  /// Missing periods between the first value and the last.
  [[nodiscard]] int gaps() const { return last - first + 1 - n; }
  /// To within round-off.
  [[nodiscard]] bool is_constant() const;
};

SeriesSummary summarise(const PanelData& panel, SeriesId id);

}  // namespace aggcast
