#include <algorithm>
#include <unordered_map>

#include <aggcast/panel.hpp>

#include "host/core/errors.hpp"
#include "host/core/handles.hpp"
#include "host/core/names.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/data/dated_rows.hpp"
#include "host/data/frequency.hpp"
#include "host/data/table_source.hpp"

namespace aggcast {
namespace {

void check_names(std::string_view what, const std::vector<std::string>& names) {
  std::unordered_map<std::string_view, int> columns;
  for (int column = 0; column < count(names); ++column) {
    if (trim(names[column]).empty()) refuse("{}: column {} has no name.", what, column + 1);
    const auto [first, added] = columns.emplace(names[column], column);
    if (added) continue;
    refuse("{}: columns {} and {} are both named \"{}\".\nRename one of them.", what,
           first->second + 1, column + 1, names[column]);
  }
}

// What a saved run keeps of the rows.
Table table_of(const DatedRows& rows) {
  std::vector<Table::Column> columns = {{"date", Table::Kind::date}};
  for (const TypedDate date : rows.dates) {
    columns[0].codes.push_back(columns[0].labels.size());
    columns[0].labels.push_back(spelling(date));
  }
  const std::size_t width = rows.names.size();
  for (std::size_t index = 0; index < width; ++index) {
    std::vector<double> numbers(rows.dates.size());
    for (std::size_t row = 0; row < numbers.size(); ++row) {
      numbers[row] = rows.values[row * width + index];
    }
    columns.push_back({rows.names[index], Table::Kind::number, std::move(numbers)});
  }
  return Table(std::move(columns));
}

DatedRows copy_rows(std::string_view what, const std::vector<std::string>& dates,
                    const std::vector<std::string>& names, ArrayView values) {
  if (values.items != 1) refuse("{}: give one matrix, not a batch of {}.", what, values.items);
  if (values.rows != std::ssize(dates) || values.columns != std::ssize(names)) {
    refuse("{}: the values have {} and {}, but there are {} and {}.", what,
           plural(values.rows, "row"), plural(values.columns, "column"),
           plural(count(dates), "date"), plural(count(names), "name"));
  }
  if (dates.empty() || names.empty() || values.data == nullptr) {
    refuse("{}: there are no values.", what);
  }
  check_names(what, names);
  DatedRows rows{.names = names};
  rows.values.reserve(dates.size() * names.size());
  for (int row = 0; row < count(dates); ++row) {
    rows.dates.push_back(require_date(fmt::format("{}, row {}", what, row + 1), dates[row]));
    for (int column = 0; column < count(names); ++column) {
      const double value = values(row, column);
      if (std::abs(value) >= kLargestValue) {
        refuse("{}: \"{}\" is {} in {}, but values must be below {} in size.\n{}", what,
               names[column], value, dates[row], kLargestValue, "Use NaN for a missing value.");
      }
      rows.values.push_back(value);
    }
  }
  rows.source = table_source(std::string(what), table_of(rows));
  return rows;
}

}  // namespace

Panel::Panel(const std::vector<std::string>& dates, const std::vector<std::string>& names,
             ArrayView values)
    : Panel(std::make_shared<const PanelData>(
          on_calendar(copy_rows("the panel", dates, names, values)))) {}

Panel::Panel(std::shared_ptr<const PanelData> data) : data_(std::move(data)) {}

Panel Panel::with_weights(const std::vector<std::string>& dates,
                          const std::vector<std::string>& names, ArrayView weights) const {
  auto weighted = std::make_shared<PanelData>(*data_);
  attach_weights(*weighted, copy_rows("the weights", dates, names, weights));
  return handle_on<Panel>(std::move(weighted));
}

int Panel::periods_per_year() const {
  return data_->calendar.is_of_days() ? 0 : data_->calendar.periods_per_year();
}

std::vector<std::string> Panel::dates() const { return data_->calendar.first_days(data_->rows); }

std::vector<std::string> Panel::names() const { return names_of(data_->series); }

std::span<const double> Panel::values(std::string_view name) const {
  const std::vector<SeriesInfo>& series = data_->series;
  auto found = std::ranges::find(series, name, &SeriesInfo::name);
  if (found == series.end()) {
    found = series.begin() + require_name("the panel", "series", name, names());
  }
  const auto others = data_->sources.size() > 1 ? found + 1 : series.end();
  const auto twin = std::ranges::find(others, series.end(), found->name, &SeriesInfo::name);
  if (twin != series.end()) {
    refuse("\"{0}\" is in both {1} and {2}.\nLabel a file, as in b={2}, and write b.{0}.", name,
           data_->sources[found->source].path, data_->sources[twin->source].path);
  }
  return data_->levels(static_cast<SeriesId>(found - series.begin()));
}

const std::vector<std::string>& Panel::warnings() const { return data_->warnings; }

}  // namespace aggcast
