#include "host/plan/transform_choice.hpp"

#include "host/data/exclusion.hpp"
#include "host/data/quartiles.hpp"

namespace aggcast {

TransformChoice::TransformChoice(const PanelData& panel, SeriesId series, Treatment treatment)
    : levels_(panel.levels(series)),
      per_year_(panel.calendar.periods_per_year()),
      treatment_(std::move(treatment)),
      tests_(levels_, treatment_.excluded),
      is_positive_(tests_.takes_logs(0, panel.rows - 1)) {}

Transform TransformChoice::at(Row origin) const {
  const Row first = treatment_.first_row(origin);
  if (!treatment_.differences_once) return tests_.choose(first, origin);
  std::vector<double> window(levels_.begin() + first, levels_.begin() + origin + 1);
  blank_out(treatment_.excluded, first, window);
  if (!is_persistent(window, per_year_)) return Transform::none;
  return tests_.takes_logs(first, origin) ? Transform::logdiff : Transform::diff;
}

}  // namespace aggcast
