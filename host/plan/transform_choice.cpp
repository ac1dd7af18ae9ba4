#include "host/plan/transform_choice.hpp"

#include "host/data/exclusion.hpp"
#include "host/data/quartiles.hpp"

namespace aggcast {
namespace {

Treatment with_shift(Treatment treatment, int shift) {
  treatment.excluded = under_shifts(treatment.excluded, {&shift, 1});
  return treatment;
}

}  // namespace

TransformChoice::TransformChoice(const PanelData& panel, SeriesId series, Treatment treatment)
    : levels_(panel.levels(series)),
      per_year_(panel.calendar.periods_per_year()),
      treatment_(with_shift(std::move(treatment), panel.series[series].shift)),
      tests_(levels_, treatment_.excluded),
      is_positive_(tests_.takes_logs(0, panel.rows - 1)) {}

Transform TransformChoice::at(Row origin) const {
  const Row first = treatment_.first_row(origin);
  if (!treatment_.differences_once) return tests_.choose(first, origin);
  const std::vector<double> window = blanked(levels_, treatment_.excluded, first, origin);
  if (!is_persistent(window, per_year_)) return Transform::none;
  return tests_.takes_logs(first, origin) ? Transform::logdiff : Transform::diff;
}

}  // namespace aggcast
