#include "host/plan/treated_series.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/data/exclusion.hpp"
#include "host/data/outliers.hpp"
#include "host/data/quartiles.hpp"
#include "host/data/seasonal.hpp"
#include "host/data/small_autoregression.hpp"

namespace aggcast {
namespace {

using Kind = TreatedSeries::Change::Kind;

// An outlier's neighbours belong to its episode while they lie this many interquartile ranges out.
constexpr double kNeighbourDistance = 3;
// Values that have stayed out this long at the origin have shifted.
constexpr int kLastingPeriods = 3;
// A series that has been silent for longer has ended.
constexpr int kMostYearsForecast = 2;

bool fills_series(const Treatment& treatment) {
  return treatment.fill == Fill::interpolate || treatment.fill == Fill::forecast;
}

bool treats_every_window(const Treatment& treatment) {
  return treatment.adjusts_outliers || treatment.seasonality != Seasonality::none;
}

// Everything is judged on the series' movements: its changes, or if it has no trend its levels.
// Positions count from the first level that the window uses.
class Treater {
 public:
  Treater(const PanelData& panel, Variable variable, const Treatment& treatment, Row origin,
          TreatedSeries& out)
      : treatment_(treatment),
        out_(out),
        calendar_(panel.calendar),
        info_(panel.series[variable.series]),
        excluded_(under_shifts(treatment.excluded, {&info_.shift, 1})),
        per_year_(panel.calendar.periods_per_year()),
        transform_(variable.transform),
        order_(order_of(variable.transform)),
        in_logs_(takes_log(variable.transform)),
        as_growth_(variable.transform == Transform::popdiff),
        start_(std::max(treatment.first_row(origin) - order_, out.first_observed)),
        levels_(std::span(out.levels).subspan(start_)),
        rows_(count(levels_)),
        first_news_(rows_ - std::max(info_.shift, 0)),
        round_off_(round_off_under(variable.transform, levels_)) {
    for (const Row row : info_.breaks) {
      if (row <= start_ || info_.units != Units::level) continue;
      // It shows in the first value that is known from its date on.
      int at = row - start_;
      while (at < rows_ && is_missing(levels_[at])) ++at;
      if (at < rows_ && (breaks_.empty() || breaks_.back() != at)) breaks_.push_back(at);
    }
  }

  void run() {
    const std::vector<Jump> jumps = take_out_jumps();
    if (treatment_.fill == Fill::interpolate) interpolate();
    choose_movements();
    if (fills_series(treatment_) && std::ranges::any_of(levels_, is_missing)) forecast_gaps();
    separate(treatment_.seasonality, treatment_.adjusts_outliers);
    for (const auto& change : found_) out_.changes.push_back(change);
    write();
    if (!jumps.empty()) put_back(jumps);
  }

 private:
  struct Jump {
    int at;
    double rate;
  };

  // A break in the index that rates make is one period's rate. All else is done without it.
  std::vector<Jump> take_out_jumps() {
    std::vector<Jump> jumps;
    if (info_.units == Units::level) return jumps;
    for (const Row row : info_.breaks) {
      if (row < std::max(start_, 1)) continue;
      for (int at = row - start_; at < std::min(row - start_ + info_.held_rows, rows_); ++at) {
        if (!is_missing(levels_[at])) jumps.push_back({at, levels_[at]});
      }
    }
    if (jumps.empty()) return jumps;
    clean_ = movements();
    std::vector<double> usual = without_excluded(clean_);
    for (const Jump jump : jumps) usual[jump.at] = kMissing;
    take_out_seasons(treatment_.seasonality, usual);
    for (const Jump jump : jumps) {
      const double typical = median_around(usual, jump.at) + seasons_[jump.at];
      if (!is_missing(typical)) levels_[jump.at] = level_after(0, typical);
      out_.changes.push_back({Kind::level_shift, start_ + jump.at});
    }
    return jumps;
  }

  // Differences carry a jump into the next two rows, which may lie past the origin.
  void put_back(std::span<const Jump> jumps) {
    const auto transformed = [&](double ahead) {
      std::vector<double> levels(levels_.begin(), levels_.end()), values(rows_ + 2);
      levels.resize(values.size(), ahead);
      apply(transform_, levels, values);
      return values;
    };
    const double ahead = levels_.back();
    const std::vector<double> without = transformed(ahead);
    for (const Jump jump : jumps) levels_[jump.at] = jump.rate;
    const std::vector<double> with = transformed(ahead);
    for (int at = 0; at < count(with); ++at) {
      if (is_missing(with[at] - without[at])) continue;
      (at < rows_ ? out_.removed[start_ + at] : out_.at_first_steps.at(at - rows_)) +=
          with[at] - without[at];
    }
  }

  void fill(int at, double level) {
    levels_[at] = level;
    if (!is_missing(level)) out_.changes.push_back({Kind::fill, start_ + at});
  }

  void interpolate() {
    for (int at = 0, known = -1; at < rows_; ++at) {
      if (is_missing(levels_[at])) continue;
      // A line across a break would spread it over the gap.
      const bool has_line = known >= 0 && !std::ranges::binary_search(breaks_, at);
      for (int gap = known + 1; has_line && gap < at; ++gap) {
        fill(gap, std::lerp(levels_[known], levels_[at], 1.0 * (gap - known) / (at - known)));
      }
      known = at;
    }
  }

  [[nodiscard]] double movement(int at) const {
    if (!as_changes_) return in_logs_ ? apply(Transform::log, {levels_[at]}) : levels_[at];
    if (at == 0) return kMissing;
    if (as_growth_) return levels_[at] / levels_[at - 1] - 1;
    return apply(in_logs_ ? Transform::logdiff : Transform::diff, {levels_[at], levels_[at - 1]});
  }

  // The level that a movement leads to from `before`.
  [[nodiscard]] double level_after(double before, double movement) const {
    if (!as_changes_) return in_logs_ ? std::exp(movement) : movement;
    if (as_growth_) return before * (1 + movement);
    return in_logs_ ? before * std::exp(movement) : before + movement;
  }

  [[nodiscard]] std::vector<double> movements() const {
    std::vector<double> all(rows_);
    for (int at = 0; at < rows_; ++at) all[at] = movement(at);
    return all;
  }

  [[nodiscard]] std::vector<double> without_excluded(std::vector<double> values) const {
    blank_out(excluded_, start_, values);
    // A period's dates are those of levels here, and the change out of it starts from its last.
    if (as_changes_ && order_ == 0) blank_out(excluded_, start_ - 1, values);
    return values;
  }

  [[nodiscard]] std::vector<double> without_shifts(std::vector<double> values) const {
    std::ranges::transform(values, shifts_, values.begin(), std::minus());
    return values;
  }

  // Levels without a trend shift by the difference between the medians on either side of a break.
  void add_shifts(const std::vector<double>& values) {
    double latest = kMissing;
    for (int part = count(breaks_), end = rows_; part >= 0; --part) {
      const int first = part > 0 ? breaks_[part - 1] : 0;
      const double median = median_of({values.begin() + first, values.begin() + end});
      if (is_missing(latest)) latest = median;
      for (int at = first; at < end && !is_missing(median); ++at) shifts_[at] += median - latest;
      end = first;
    }
  }

  [[nodiscard]] bool has_seasons(const std::vector<double>& values) const {
    if (treatment_.seasonality == Seasonality::none || per_year_ == 1) return false;
    const SeasonalFit fit(values, per_year_);
    return fit.can_be_fitted() &&
           (treatment_.seasonality == Seasonality::adjust || fit.is_significant());
  }

  void choose_movements() {
    as_changes_ = order_ > 0;
    shifts_.assign(rows_, 0);
    if (as_changes_) return;
    const std::vector<double> values = without_excluded(movements());
    if (!breaks_.empty()) {
      add_shifts(values);
      // A few months since a break would pass their seasons off as part of it.
      if (const auto even = without_shifts(values); has_seasons(even))
        add_shifts(around_seasons(even, per_year_));
    }
    as_changes_ = is_persistent(without_shifts(values), per_year_);
    if (as_changes_) shifts_.assign(rows_, 0);
  }

  // Splits the movements into `seasons_`, `clean_` and what is irregular.
  void separate(Seasonality seasonality, bool replaces_outliers) {
    found_.clear();
    clean_ = without_shifts(movements());
    std::vector<double> usual = without_excluded(clean_);
    std::vector<int> odd;
    for (const int at : breaks_) {
      found_.push_back({Kind::level_shift, start_ + at});
      if (!as_changes_) continue;
      usual[at] = kMissing;
      odd.push_back(at);
    }
    take_out_seasons(seasonality, usual);
    // Beside the rows in which a coarser series stands still, each of its moves would be an
    // outlier.
    for (int at = 0; as_changes_ && info_.held_rows > 1 && at < rows_; ++at) {
      const int season = calendar_.season(start_ + at + info_.shift);
      if ((season + 1) % info_.held_rows != 0) usual[at] = kMissing;
    }
    if (replaces_outliers) find_outliers(usual, odd);
    for (const int at : odd) {
      const double typical = median_around(usual, at);
      if (!is_missing(typical + clean_[at])) clean_[at] = typical;
    }
    typical_at_breaks_.clear();
    for (const int at : breaks_) typical_at_breaks_.push_back(median_around(usual, at));
  }

  // What a break adds to the change across the unfilled gap before it.
  [[nodiscard]] double jump_across_gap(int at, double typical) const {
    double expected = 0;
    for (int known = at - 1; known >= 0 && !is_missing(typical); --known) {
      expected += typical + seasons_[known + 1];
      const double moved =
          apply(in_logs_ ? Transform::logdiff : Transform::diff, {levels_[at], levels_[known]});
      if (!is_missing(moved)) return moved - expected;
    }
    return 0;
  }

  void take_out_seasons(Seasonality seasonality, std::vector<double>& usual) {
    seasons_.assign(rows_ + per_year_, 0);
    if (seasonality == Seasonality::none || per_year_ == 1) return;
    const SeasonalFit fit(usual, per_year_);
    if (seasonality == Seasonality::automatic && !fit.is_significant()) return;
    found_.push_back({fit.can_be_fitted() ? Kind::seasonal : Kind::too_short_for_seasons});
    if (!fit.can_be_fitted()) return;
    seasons_ = fit.pattern();
    for (int at = 0; at < rows_; ++at) {
      clean_[at] -= seasons_[at];
      usual[at] -= seasons_[at];
    }
  }

  // They leave `usual` and join `odd`.
  void find_outliers(std::vector<double>& usual, std::vector<int>& odd) {
    const std::vector<double> distances = outlying_distances(usual, round_off_, per_year_);
    const auto is_beyond = [&](int at, double limit) { return std::abs(distances[at]) > limit; };
    for (int first = 0, end = 0; first < rows_; first = ++end) {
      bool has_outlier = false;
      for (; end < rows_ && is_beyond(end, kNeighbourDistance); ++end) {
        has_outlier |= is_beyond(end, kOutlierDistance);
      }
      const auto run = std::span(distances).subspan(first, end - first);
      const auto is_alike = [&](double distance) { return distance * run[0] > 0; };
      if (!as_changes_ && end == rows_ && count(run) >= kLastingPeriods &&
          std::ranges::all_of(run, is_alike))
        continue;
      for (int at = first; has_outlier && at < std::min(end, first_news_); ++at) {
        usual[at] = kMissing;
        odd.push_back(at);
        found_.push_back({Kind::outlier, start_ + at});
      }
    }
  }

  [[nodiscard]] double median_around(const std::vector<double>& values, int at) const {
    const int reach = std::max(per_year_, 4);
    const double near = median_of({values.begin() + std::max(at - reach, 0),
                                   values.begin() + std::min(at + reach + 1, rows_)});
    return is_missing(near) ? median_of(values) : near;
  }

  // A fill allows for seasons and outliers whatever the options, since it is a forecast of ours.
  void forecast_gaps() {
    const bool adjusts = treatment_.seasonality == Seasonality::adjust;
    separate(adjusts ? Seasonality::adjust : Seasonality::automatic, true);
    const SmallAutoregression model(without_excluded(clean_), std::max(per_year_, 2));
    const auto first_known =
        static_cast<int>(std::ranges::find_if_not(levels_, is_missing) - levels_.begin());
    for (int at = first_known + 1, known = first_known; at < rows_; ++at) {
      if (!is_missing(levels_[at])) known = at;
      if (known == at || at - known > kMostYearsForecast * per_year_) continue;
      clean_[at] = model.next(std::span(clean_).first(at));
      fill(at, level_after(levels_[at - 1], clean_[at] + seasons_[at] + shifts_[at]));
    }
    // A gap that a rolling window starts in.
    if (first_known == rows_ || first_known > kMostYearsForecast * per_year_) return;
    for (int at = first_known - 1; at >= 0; --at) {
      const double usual = model.next({});
      fill(at, level_after(levels_[at + 1], as_changes_ ? -usual - seasons_[at + 1]
                                                        : usual + seasons_[at] + shifts_[at]));
    }
  }

  // What was taken from the movements, restated under the transform.
  void write() {
    std::vector<double> taken(rows_);
    for (int at = 0; at < rows_; ++at) {
      const double moved = movement(at);
      taken[at] = is_missing(moved) ? seasons_[at] + shifts_[at] : moved - clean_[at];
    }
    const std::span<double> removed = std::span(out_.removed).subspan(start_);
    std::vector<double>& next = out_.next_year;
    next.assign(seasons_.begin() + rows_, seasons_.end());
    if (order_ == 2) {
      std::adjacent_difference(taken.begin(), taken.end(), removed.begin());
      const double last = next.back();
      std::adjacent_difference(next.begin(), next.end(), next.begin());
      next[0] -= last;
      out_.at_first_steps[0] = last - taken.back();
    } else if (order_ == 0 && as_changes_) {
      for (int i = 0; i < count(breaks_); ++i) {
        const int at = breaks_[i];
        if (is_missing(movement(at))) taken[at] += jump_across_gap(at, typical_at_breaks_[i]);
      }
      // The level at the origin stays as it is, and the past moves.
      for (int at = rows_ - 2; at >= 0; --at) removed[at] = removed[at + 1] - taken[at + 1];
      std::partial_sum(next.begin(), next.end(), next.begin());
    } else {
      std::ranges::copy(taken, removed.begin());
    }
  }

  const Treatment& treatment_;
  TreatedSeries& out_;
  const Calendar& calendar_;
  const SeriesInfo& info_;
  std::vector<RowSpan> excluded_;
  int per_year_;
  Transform transform_;
  int order_;
  bool in_logs_, as_growth_, as_changes_ = false;
  Row start_;
  std::span<double> levels_;
  int rows_;
  int first_news_;  // from here on, a leading predictor tells of the periods that are forecast
  double round_off_;
  std::vector<int> breaks_;
  std::vector<double> shifts_, seasons_, clean_, typical_at_breaks_;
  std::vector<TreatedSeries::Change> found_;
};

}  // namespace

TreatedSeries::TreatedSeries(const PanelData& panel, Variable variable, const Treatment& treatment,
                             Row origin)
    : levels(origin + 1), values(origin + 1), removed(origin + 1), next_year(1) {
  std::ranges::copy(panel.levels(variable.series).first(origin + 1), levels.begin());
  first_observed = static_cast<Row>(std::ranges::find_if_not(levels, is_missing) - levels.begin());
  if (first_observed <= origin) Treater(panel, variable, treatment, origin, *this).run();
  apply(variable.transform, levels, values);
  std::ranges::transform(values, removed, values.begin(), std::minus());
}

double TreatedSeries::lacks(int step) const {
  return next_year[(step - 1) % next_year.size()] +
         (step <= count(at_first_steps) ? at_first_steps.at(step - 1) : 0);
}

bool treats_series(const PanelData& panel, const Treatment& treatment) {
  const auto has_break = [](const SeriesInfo& series) { return !series.breaks.empty(); };
  return treats_every_window(treatment) || fills_series(treatment) ||
         std::ranges::any_of(panel.series, has_break);
}

bool may_be_treated(const PanelData& panel, const View& view, Column column,
                    const Treatment& treatment, Row origin) {
  if (treats_every_window(treatment)) return true;
  const View::ColumnInfo& info = view.info(column);
  const Row first = std::max(treatment.first_row(origin), info.first_observed + info.lost_rows);
  if (fills_series(treatment) && view.complete_since(column, origin) > first) return true;
  return std::ranges::any_of(panel.series[info.variable.series].breaks, [&](Row row) {
    return row >= first - info.lost_rows && row <= origin;
  });
}

}  // namespace aggcast
