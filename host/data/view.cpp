#include "host/data/view.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/large_memory.hpp"
#include "host/core/numbers.hpp"

namespace aggcast {

void require_transformable(const PanelData& panel, Variable variable) {
  const bool logs = takes_log(variable.transform);
  if (!logs && variable.transform != Transform::popdiff) return;
  const auto levels = panel.levels(variable.series);
  for (Row row = 0; row < panel.rows; ++row) {
    if (logs ? !(levels[row] <= 0) : levels[row] != 0) continue;
    const std::string& name = panel.name(variable.series);
    const Row dated = row + panel.series[variable.series].shift;
    refuse(
        "{}: \"{}\" is {} in {}, but transform \"{}\" needs values {} 0.\n"
        "Correct the cell, or choose another transform for this series, such as --transform "
        "'{}=diff'.\nA model with the key transform ignores that option; a strategy can give the "
        "series a model of its own.",
        panel.place(variable.series, dated), name, levels[row], panel.calendar.label(dated),
        name_of(variable.transform), logs ? "above" : "other than", name);
  }
}

View::View(const Calendar& calendar, Row rows, std::vector<ColumnInfo> columns,
           std::vector<double> values, Row first_row)
    : calendar_(calendar),
      rows_(rows),
      first_row_(first_row),
      first_dummy_(count(columns)),
      columns_(std::move(columns)),
      values_(std::move(values)) {
  for (int season = 1; season < calendar.periods_per_year(); ++season) {
    columns_.push_back({fmt::format("season {}", season + 1)});
    for (Row row = 0; row < rows; ++row) values_.push_back(calendar.season(row) == season ? 1 : 0);
  }
  missing_rows_.resize(columns_.size());
  for (Column column = 0; column < first_dummy_; ++column) {
    const auto cells = this->values(column);
    for (Row row = 0; row < rows; ++row) {
      if (is_missing(cells[row])) missing_rows_[column].push_back(row);
    }
  }
}

View View::of(const PanelData& panel, std::span<const Variable> variables) {
  const std::size_t rows = panel.rows;
  std::vector<ColumnInfo> columns;
  std::vector<double> values;
  reserve_large(values, (variables.size() + panel.calendar.periods_per_year()) * rows);
  for (const Variable variable : variables) {
    require_transformable(panel, variable);
    const auto levels = panel.levels(variable.series);
    values.resize(values.size() + rows);
    apply(variable.transform, levels, std::span(values).last(rows));
    const auto first = std::ranges::find_if_not(levels, is_missing) - levels.begin();
    // A late series, like a differenced one, has nothing for the data's first rows. Nor has a
    // coarser one, until its first period ends.
    const SeriesInfo& info = panel.series[variable.series];
    int late = std::max(-info.shift, 0);
    late += std::clamp(static_cast<Row>(first) - late, 0, info.held_rows - 1);
    columns.push_back({info.name, variable, order_of(variable.transform) + late,
                       std::max(static_cast<Row>(first) - late, 0), info.shift});
  }
  return {panel.calendar, panel.rows, std::move(columns), std::move(values)};
}

View View::with_block(std::span<const Column> columns, Row first, Row last,
                      std::span<const double> block) const {
  const std::size_t rows = last + 1, height = last - first + 1;
  std::vector<double> known;
  known.reserve(columns_.size() * rows);
  for (Column column = 0; column < first_dummy_; ++column) {
    known.insert(known.end(), values(column).begin(), values(column).begin() + last + 1);
  }
  for (std::size_t j = 0; j < columns.size(); ++j) {
    std::copy_n(&block[j * height], height, &known[columns[j] * rows + first]);
  }
  return {calendar_, last + 1, std::vector(columns_.begin(), columns_.begin() + first_dummy_),
          std::move(known), first};
}

kernels::Matrix View::matrix() const { return {values_.data(), rows_, count(columns_), rows_}; }

Row View::complete_since(Column column, Row row) const {
  const std::vector<Row>& missing = missing_rows_[column];
  if (!missing.empty() && missing.back() <= row) return missing.back() + 1;
  const auto after = std::ranges::upper_bound(missing, row);
  return after == missing.begin() ? 0 : *std::prev(after) + 1;
}

Row View::first_common_row(std::span<const Column> columns, Row first, Row last) const {
  Row earliest = last;
  for (const Column column : columns) {
    first = std::max(first, info(column).lost_rows);
    earliest = std::min(earliest, info(column).first_observed + info(column).lost_rows);
  }
  return std::min(std::max({first, earliest, first_row_}), last);
}

bool View::varies(Column column, Row first, Row last) const {
  return first <= last && aggcast::varies(values(column).subspan(first, last - first + 1));
}

bool varies(std::span<const double> values) {
  const auto first = std::ranges::find_if_not(values, is_missing);
  return std::any_of(first, values.end(), [&](double value) {
    return std::abs(value - *first) > 1e-12 * std::abs(*first);
  });
}

}  // namespace aggcast
