#include "host/strategies/move_limit.hpp"

#include <algorithm>
#include <cmath>

#include "host/core/numbers.hpp"
#include "host/data/exclusion.hpp"

namespace aggcast {

MoveLimit::MoveLimit(const PanelData& panel, SeriesId series, const Treatment& treatment,
                     Row origin, double limit)
    : levels_(panel.levels(series)),
      breaks_(panel.series[series].breaks),
      excluded_(under_shifts(treatment.excluded, {&panel.series[series].shift, 1})),
      first_(treatment.first_row(origin)),
      origin_(origin),
      limit_(limit) {
  // Under high inflation each year's rise dwarfs all earlier ones.
  const Row before = std::max(origin - panel.calendar.periods_per_year(), first_);
  if (panel.series[series].units == Units::level && are_comparable(before, origin) &&
      levels_[origin] > levels_[before] &&
      std::ranges::none_of(levels_.subspan(before, origin - before),
                           [](double level) { return level <= 0; })) {
    growth_ = std::pow(levels_[origin] / levels_[before], 1.0 / (origin - before));
  }
}

bool MoveLimit::are_comparable(Row earlier, Row later) const {
  return !touches(excluded_, earlier, later) &&
         std::ranges::upper_bound(breaks_, earlier) == std::ranges::upper_bound(breaks_, later);
}

double MoveLimit::largest_move(int periods, double enough) const {
  double largest = kMissing;
  for (Row row = origin_; row - periods >= first_ && !(largest >= enough); --row) {
    const double move = std::abs(levels_[row] - levels_[row - periods]);
    if (!is_missing(move) && !(move <= largest) && are_comparable(row - periods, row))
      largest = move;
  }
  return largest;
}

double MoveLimit::allowed_move(int step) const {
  double largest = kMissing;
  int longest = 1;
  for (int periods = 1; periods <= step; ++periods) {
    const double move = largest_move(periods, HUGE_VAL);
    if (is_missing(move)) continue;
    largest = std::fmax(largest, move);
    longest = periods;
  }
  return limit_ * largest * step / longest;
}

std::vector<double> MoveLimit::held_back(const LevelPath& path, int steps) const {
  const double start = path.level(0);
  std::vector<double> levels(steps);
  bool is_held = false;
  for (int step = 1; step <= steps; ++step) {
    double& level = levels[step - 1] = path.level(step);
    const double grown = start * std::pow(growth_, step);
    const double needed = std::max(level - grown, start - level) / limit_;
    if (!(needed > 0) || largest_move(step, needed) >= needed) continue;
    const double allowed = allowed_move(step);
    // Round-off in a constant series' forecast is no move.
    if (!(needed * limit_ > allowed + 1e-12 * std::abs(start))) continue;
    level = level > start ? grown + allowed : start - allowed;
    is_held = true;
  }
  return is_held ? levels : std::vector<double>();
}

}  // namespace aggcast
