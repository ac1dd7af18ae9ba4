#include "host/report/inspect_summary.hpp"

#include <algorithm>

#include "host/data/quartiles.hpp"
#include "host/data/seasonal.hpp"
#include "host/data/unit_roots.hpp"

namespace aggcast {

bool SeriesSummary::is_constant() const {
  return n > 1 && max - min <= 1e-14 * std::max(std::abs(min), std::abs(max));
}

SeriesSummary summarise(const PanelData& panel, SeriesId id) {
  const auto levels = panel.levels(id);
  SeriesSummary summary{.outliers = find_outliers(panel, id)};
  double mean = 0, squares = 0;  // by Welford's recursion, which a large mean does not upset
  for (Row row = 0; row < panel.rows; ++row) {
    const double level = levels[row];
    if (is_missing(level)) continue;
    if (++summary.n == 1) summary.first = row;
    summary.last = row;
    summary.min = std::fmin(summary.min, level);
    summary.max = std::fmax(summary.max, level);
    const double step = level - mean;
    mean += step / summary.n;
    squares += step * (level - mean);
  }
  if (summary.n > 0) summary.mean = mean;
  if (summary.n > 1) summary.sd = std::sqrt(squares / (summary.n - 1));
  const UnitRootTests tests(levels);
  summary.kpss_level = tests.statistic(0, panel.rows - 1, 0);
  summary.kpss_change = tests.statistic(0, panel.rows - 1, 1);
  summary.tested = tests.choose(0, panel.rows - 1);
  const bool trends = is_persistent(levels, panel.calendar.periods_per_year());
  std::vector<double> movements(levels.size());
  apply(!trends           ? Transform::none
        : summary.min > 0 ? Transform::logdiff
                          : Transform::diff,
        levels, movements);
  summary.is_seasonal = SeasonalFit(movements, panel.calendar.periods_per_year()).is_significant();
  return summary;
}

}  // namespace aggcast
