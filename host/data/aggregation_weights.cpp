// Which weights, and which link, apply to a period as seen from an origin.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "host/core/numbers.hpp"
#include "host/data/aggregation.hpp"
#include "host/data/estimated_weights.hpp"

namespace aggcast {
namespace {

bool divide_by_sum(std::vector<double>& weights) {
  double sum = 0, size = 0;
  for (const double weight : weights) {
    sum += weight;
    size += std::abs(weight);
  }
  for (double& weight : weights) weight /= sum;
  return sum > size * count(weights) * std::numeric_limits<double>::epsilon();
}

}  // namespace

double Aggregation::Link::mean(std::span<const double> levels) const {
  if (first < 0 || last >= count(levels)) return kMissing;
  return std::accumulate(levels.begin() + first, levels.begin() + last + 1, 0.0) /
         (last - first + 1);
}

int Aggregation::weight_row(Row row) const {
  const std::vector<Date>& dates = panel_.weights.value().dates;
  const auto later = std::ranges::partition_point(
      dates, [&](Date date) { return panel_.calendar.row_of(date) <= row; });
  return static_cast<int>(later - dates.begin()) - 1;
}

// The link moves only with a new row of weights, so the last one stays and price-updates them.
std::optional<Aggregation::Link> Aggregation::link(Row origin, Row row) const {
  if (!is_linked(rule_)) return std::nullopt;
  const Calendar& calendar = panel_.calendar;
  const auto year_start = [&](Row within) { return within - calendar.season(within); };
  const auto last_dated = [&](Row known) -> std::optional<Row> {
    if (!panel_.weights) return known;
    const int index = weight_row(known);
    if (index < 0) return std::nullopt;
    return calendar.row_of(panel_.weights->dates[index]);
  };
  if (rule_ == Rule::overlap) {
    const auto dated = last_dated(year_start(std::min(row, origin + 1)) - 1);
    if (!dated) return std::nullopt;
    return Link{year_start(*dated), year_start(*dated) + calendar.periods_per_year() - 1};
  }
  const auto dated = last_dated(std::min(row, panel_.weights ? origin : origin + 1));
  if (!dated) return std::nullopt;
  const Row january = year_start(*dated);
  const bool is_relinked = rule_ == Rule::double_chain && january < std::min(row, origin + 1);
  const Row month = is_relinked ? january : january - 1;
  return Link{month, month};
}

Aggregation::Weights Aggregation::weights(Row first, Row origin, Row row) const {
  if (rule_ == Rule::estimate) return estimated_weights(first, origin);
  if (rule_ == Rule::sum) {
    Weights signs;
    for (const SignedSeries part : parts_) signs.values.push_back(part.sign);
    return signs;
  }
  const bool is_own = !panel_.weights;
  const Row known = std::min(is_own || rule_ == Rule::shares ? row - 1 : row, origin);
  const std::optional<Link> base = link(origin, row);
  if (is_own) return own_weights(base.value_or(Link{known, known}));
  if (rule_ != Rule::overlap) return given_weights({known, known});
  if (!base) return {.problem = "no whole year of weights has passed"};
  return given_weights(*base);
}

// The sum of those in force in these rows.
Aggregation::Weights Aggregation::given_weights(Link rows) const {
  const WeightTable& table = panel_.weights.value();
  // A part's first level is only the base of its first change.
  const auto has_change = [&](int part, Row row) {
    const bool needs_base = part_units_[part] == Units::level && row > 0;
    return !is_missing(
        Link{needs_base ? row - 1 : row, row}.mean(panel_.levels(parts_[part].series)));
  };
  Weights weights{std::vector<double>(parts_.size())};
  for (Row row = rows.first; row <= rows.last; ++row) {
    const int index = weight_row(row);
    if (index < 0) return {.problem = fmt::format("the weights start in {}", table.dates[0].iso())};
    for (int i = 0; i < count(parts_); ++i) {
      const double weight = table.values[index * table.names.size() + weight_columns_[i]];
      if (!is_missing(weight)) {
        weights.values[i] += parts_[i].sign * weight;
      } else if (has_change(i, row)) {
        return {.problem = fmt::format("\"{}\" has an empty weight on {}",
                                       panel_.name(parts_[i].series), table.dates[index].iso())};
      }
    }
  }
  if (divide_by_sum(weights.values)) return weights;
  return {.problem = fmt::format("the components' weights on {} do not have a positive sum",
                                 table.dates[weight_row(rows.last)].iso())};
}

Aggregation::Weights Aggregation::own_weights(Link rows) const {
  const auto date = [&] { return panel_.calendar.label(rows.last); };
  if (rows.first < 0) return {.problem = "the data start too late to give shares"};
  Weights weights;
  for (const auto [series, sign] : parts_) {
    const auto levels = panel_.levels(series);
    const double level = rows.mean(levels);
    // One that has yet to enter has no share. Any other gap would drop a part without a word.
    if (is_missing(level) && !std::ranges::all_of(levels.first(rows.first + 1), is_missing)) {
      return {.problem = fmt::format("\"{}\" has no level to give its share in {}",
                                     panel_.name(series), date())};
    }
    weights.values.push_back(is_missing(level) ? 0 : sign * level);
  }
  if (divide_by_sum(weights.values)) return weights;
  return {.problem = fmt::format("the components do not have a positive sum in {}", date())};
}

void Aggregation::exclude(std::span<const RowSpan> rows) {
  if (estimates_) estimates_->excluded.assign(rows.begin(), rows.end());
}

Aggregation::Weights Aggregation::estimated_weights(Row first, Row origin) const {
  const std::pair window(first, origin);
  {
    const std::lock_guard lock(estimates_->mutex);
    const auto known = estimates_->by_window.find(window);
    if (known != estimates_->by_window.end()) return known->second;
  }
  Weights weights = estimate_weights(panel_, total_, parts_, first, origin, estimates_->excluded);
  const std::lock_guard lock(estimates_->mutex);
  return estimates_->by_window.try_emplace(window, std::move(weights)).first->second;
}

}  // namespace aggcast
