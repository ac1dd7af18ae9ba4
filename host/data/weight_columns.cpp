#include "host/data/weight_columns.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/numbers.hpp"

namespace aggcast {

std::string weights_place(const PanelData& panel, int row) {
  const Source& source = panel.weights.value().source;
  if (source.path.empty()) return "the weights";
  return source.place(row);
}

// A weights file may name a series with or without its file's label.
std::optional<int> weight_column(const PanelData& panel, SeriesId series) {
  if (!panel.weights) return std::nullopt;
  const std::string_view name = panel.name(series);
  const std::string& label = panel.sources[panel.series[series].source].label;
  const auto column = find_name(name, panel.weights->names);
  if (column || label.empty() || !name.starts_with(label + '.')) return column;
  return find_name(name.substr(label.size() + 1), panel.weights->names);
}

int require_weight_column(const PanelData& panel, SeriesId series) {
  if (const auto column = weight_column(panel, series)) return *column;
  refuse("{}: the component \"{}\" has no weight: {}", weights_place(panel), panel.name(series),
         unknown_name("column", panel.name(series), panel.weights.value().names));
}

// Otherwise a misspelt name would drop a component and rescale the others without a word.
void check_weight_names(const PanelData& panel) {
  if (!panel.weights) return;
  std::vector<bool> used(panel.weights->names.size());
  for (SeriesId id = 0; id < count(panel.series); ++id) {
    if (const auto column = weight_column(panel, id)) used[*column] = true;
  }
  if (const auto unused = std::find(used.begin(), used.end(), false); unused != used.end()) {
    refuse("{}: {}", weights_place(panel),
           unknown_name("series", panel.weights->names[unused - used.begin()],
                        names_of(panel.series)));
  }
}

void add_weight_column(PanelData& panel, SeriesId total, std::span<const SignedSeries> parts) {
  if (!panel.weights || weight_column(panel, total)) return;
  std::vector<int> columns;
  for (const SignedSeries part : parts) {
    const auto column = weight_column(panel, part.series);
    if (!column) return;
    columns.push_back(*column);
  }
  WeightTable& table = *panel.weights;
  std::vector<double> values;
  for (int row = 0; row < count(table.dates); ++row) {
    const auto given =
        std::span(table.values).subspan(row * table.names.size(), table.names.size());
    double sum = kMissing;
    for (int i = 0; i < count(parts); ++i) {
      const double weight = parts[i].sign * given[columns[i]];
      if (!is_missing(weight)) sum = is_missing(sum) ? weight : sum + weight;
    }
    values.insert(values.end(), given.begin(), given.end());
    values.push_back(sum);
  }
  table.names.push_back(panel.name(total));
  table.values = std::move(values);
}

}  // namespace aggcast
