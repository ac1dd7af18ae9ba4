#include "host/data/dated_rows.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "host/core/errors.hpp"
#include "host/core/large_memory.hpp"
#include "host/core/numbers.hpp"
#include "host/core/places.hpp"
#include "host/core/text.hpp"
#include "host/data/frequency.hpp"

namespace aggcast {
namespace {

std::vector<int> oldest_first(const DatedRows& rows) {
  std::vector<int> order(rows.values.size() / rows.names.size());
  std::iota(order.begin(), order.end(), 0);
  if (rows.dates.empty()) return order;
  std::ranges::stable_sort(order, {}, [&](int row) { return rows.dates[row].first_day; });
  return order;
}

// `positions` holds the calendar row of each row in `order`.
std::optional<std::string> check_skipped_periods(const DatedRows& rows, const Calendar& calendar,
                                                 std::span<const int> order,
                                                 std::span<const Row> positions) {
  std::vector<std::string> gaps;
  int widest = 0, widest_end = 0;
  for (int i = 1; i < count(order); ++i) {
    const Row first = positions[i - 1] + 1, size = positions[i] - first;
    if (size == 0) continue;
    gaps.push_back(calendar.label(first));
    if (size > 1) gaps.back() += " to " + calendar.label(first + size - 1);
    if (size > widest) {
      widest = size;
      widest_end = i;
    }
  }
  if (gaps.empty()) return std::nullopt;
  // More holes than data is a mistyped year, or dates that do not mean what they seem to.
  constexpr int kAlwaysAllowed = 24;
  if (positions.back() + 1 - count(order) > std::max(count(order), kAlwaysAllowed)) {
    refuse(
        "{}: the dates jump to {} from {} ({}), and most {} periods have no row.\n"
        "Correct the dates, or add the periods between as rows of empty cells.",
        rows.place(order[widest_end]), calendar.label(positions[widest_end]),
        calendar.label(positions[widest_end - 1]), rows.position(order[widest_end - 1]),
        calendar.frequency_name());
  }
  return fmt::format("{} has no row for {}; every series is missing there.", rows.origin(),
                     enumerate(gaps, 5));
}

// In strips of series, so that a very wide table is read and written in whole cache lines.
void transpose(const DatedRows& rows, std::span<const int> order, std::span<const Row> positions,
               PanelData& panel) {
  constexpr std::size_t kStrip = 16;
  const std::size_t width = rows.names.size();
  reserve_large(panel.values, width * panel.rows);
  panel.values.assign(width * panel.rows, kMissing);
  for (std::size_t first = 0; first < width; first += kStrip) {
    const std::size_t end = std::min(first + kStrip, width);
    for (std::size_t i = 0; i < order.size(); ++i) {
      for (std::size_t id = first; id < end; ++id) {
        panel.values[id * panel.rows + positions[i]] = rows.values[order[i] * width + id];
      }
    }
  }
}

// Weekends and holidays are no gaps.
void drop_empty_days(const DatedRows& rows, std::vector<int>& order, Calendar& calendar) {
  const std::size_t width = rows.names.size();
  const auto is_empty = [&](int row) {
    return std::ranges::all_of(std::span(rows.values).subspan(row * width, width), is_missing);
  };
  if (std::ranges::all_of(order, is_empty)) return;
  std::erase_if(order, is_empty);
  std::vector<Date> days;
  days.reserve(order.size());
  for (const int row : order) days.push_back(rows.dates[row].first_day);
  calendar = Calendar::of_days(std::move(days), calendar.frequency_name() == "weekly");
}

void check_weight_sum(const DatedRows& rows, int row, std::span<const double> weights) {
  double sum = 0, size = 0;
  for (const double weight : weights) {
    if (is_missing(weight)) continue;
    sum += weight;
    size += std::abs(weight);
  }
  // 0.1 + 0.2 - 0.3 is not positive.
  const double round_off = size * count(weights) * std::numeric_limits<double>::epsilon();
  if (sum > round_off) return;
  refuse(
      "{}: the weights of {} sum to {:g}, but each row is divided by its sum, which must be "
      "above 0.\nCorrect the row or remove it.",
      rows.place(row), spelling(rows.dates[row]), sum < -round_off ? sum : 0.0);
}

}  // namespace

std::string DatedRows::origin() const { return source.path.empty() ? "the panel" : source.path; }

std::string DatedRows::place(int row) const {
  if (source.lines.empty()) return position(row);
  return source.place(row);
}

std::string DatedRows::position(int row) const {
  if (source.lines.empty()) return fmt::format("row {}", row + 1);
  return position_of_line(source.lines[row]);
}

PanelData on_calendar(DatedRows rows) {
  const bool dated = !rows.dates.empty();
  std::vector<int> order = oldest_first(rows);
  PanelData panel{.calendar = dated ? find_calendar(rows, order) : Calendar::undated(),
                  .warnings = std::move(rows.warnings)};
  if (panel.calendar.is_of_days()) drop_empty_days(rows, order, panel.calendar);
  std::vector<Row> positions = order;
  for (Row& row : positions) row = dated ? panel.calendar.row_of(rows.dates[row].first_day) : row;
  panel.rows = positions.back() + 1;
  if (auto warning = check_skipped_periods(rows, panel.calendar, order, positions)) {
    panel.warnings.push_back(std::move(*warning));
  }
  transpose(rows, order, positions, panel);

  rows.codes.resize(rows.names.size());
  const std::string prefix = rows.source.label.empty() ? "" : rows.source.label + '.';
  for (std::size_t id = 0; id < rows.names.size(); ++id) {
    panel.series.push_back({.name = prefix + rows.names[id], .code = rows.codes[id]});
  }
  std::vector<int> lines(panel.rows);
  if (!rows.source.lines.empty()) {
    for (int i = 0; i < count(order); ++i) lines[positions[i]] = rows.source.lines[order[i]];
  }
  panel.sources.push_back(std::move(rows.source));
  panel.sources.back().lines = std::move(lines);
  return panel;
}

void attach_weights(PanelData& panel, DatedRows rows) {
  const std::vector<int> order = oldest_first(rows);
  require_one_row_a_month(rows, order);
  const std::size_t width = rows.names.size();
  WeightTable table{.source = rows.source, .names = std::move(rows.names)};
  table.source.lines.clear();
  table.values.reserve(rows.values.size());
  for (const int row : order) {
    const auto weights = std::span(rows.values).subspan(row * width, width);
    check_weight_sum(rows, row, weights);
    table.values.insert(table.values.end(), weights.begin(), weights.end());
    table.dates.push_back(rows.dates[row].first_day);
    table.source.lines.push_back(rows.source.lines.empty() ? 0 : rows.source.lines[row]);
  }
  panel.weights = std::move(table);
  panel.has_own_weights = false;
  panel.warnings.insert(panel.warnings.end(), rows.warnings.begin(), rows.warnings.end());
}

}  // namespace aggcast
