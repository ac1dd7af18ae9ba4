#include "host/data/aggregation.hpp"

#include <algorithm>
#include <cmath>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/data/view.hpp"

namespace aggcast {
namespace {

const std::vector<std::string>& rule_names() {
  static const std::vector<std::string> names = {"sum", "weighted", "log"};
  return names;
}

// A weights file may name a series with or without its file's label.
std::optional<int> weight_column(const PanelData& panel, SeriesId series) {
  const std::string_view name = panel.name(series);
  const std::string& label = panel.sources[panel.series[series].source].label;
  const auto column = find_name(name, panel.weights->names);
  if (column || label.empty()) return column;
  return find_name(name.substr(label.size() + 1), panel.weights->names);
}

std::string weights_place(const PanelData& panel) {
  const std::string& path = panel.weights->source.path;
  return path.empty() ? "the weights" : path;
}

}  // namespace

Aggregation::Rule Aggregation::rule_of(const PanelData& panel, std::string_view text) {
  if (text.empty() && panel.weights) {
    refuse(
        "--weights needs --aggregation, to say what they weigh.\n"
        "Choose weighted (the levels) or log (the log changes).");
  }
  if (text.empty()) return Rule::sum;
  const auto rule = static_cast<Rule>(require_name("--aggregation", "rule", text, rule_names()));
  if (rule != Rule::sum && !panel.weights) refuse("--aggregation {} needs --weights.", text);
  if (rule == Rule::sum && panel.weights) {
    refuse("--aggregation sum uses no weights.\nLeave out --weights, or choose weighted or log.");
  }
  return rule;
}

const std::string& Aggregation::name_of(Rule rule) { return rule_names()[static_cast<int>(rule)]; }

std::vector<bool> Aggregation::weighted_series(const PanelData& panel) {
  std::vector<bool> weighted(panel.series.size()), used(panel.weights->names.size());
  for (SeriesId id = 0; id < count(panel.series); ++id) {
    const auto column = weight_column(panel, id);
    weighted[id] = column.has_value();
    if (column) used[*column] = true;
  }
  // Otherwise a misspelt name would drop a component and rescale the others without a word.
  if (const auto unused = std::find(used.begin(), used.end(), false); unused != used.end()) {
    refuse("{}: {}", weights_place(panel),
           unknown_name("series", panel.weights->names[unused - used.begin()],
                        names_of(panel.series)));
  }
  return weighted;
}

Aggregation::Aggregation(const PanelData& panel, Rule rule, SeriesId total,
                         std::vector<SignedSeries> parts)
    : panel_(panel), rule_(rule), total_(total), parts_(std::move(parts)) {
  if (rule == Rule::sum) return;
  for (const SignedSeries part : parts_) {
    const auto column = weight_column(panel, part.series);
    if (!column) {
      refuse("{}: the component \"{}\" has no weight: {}", weights_place(panel),
             panel.name(part.series),
             unknown_name("column", panel.name(part.series), panel.weights->names));
    }
    weight_columns_.push_back(*column);
  }
  if (rule != Rule::log) return;
  for (int i = -1; i < count(parts_); ++i) {
    const SeriesId series = i < 0 ? total : parts_[i].series;
    const auto levels = panel.levels(series);
    const auto bad = std::ranges::find_if(levels, [](double level) { return level <= 0; });
    if (bad == levels.end()) continue;
    const auto row = static_cast<Row>(bad - levels.begin());
    refuse("{}: \"{}\" is {} in {}, but --aggregation log needs values above 0.",
           panel.place(series, row), panel.name(series), *bad, panel.calendar.label(row));
  }
}

Aggregation::Weights Aggregation::weights_at(Row row) const {
  Weights weights;
  for (const SignedSeries part : parts_) weights.values.push_back(part.sign);
  if (rule_ == Rule::sum) return weights;

  const WeightTable& table = *panel_.weights;
  const auto known = std::ranges::partition_point(
      table.dates, [&](Date date) { return panel_.calendar.row_of(date) <= row; });
  if (known == table.dates.begin()) {
    return {.problem = fmt::format("the weights start in {}", table.dates[0].iso())};
  }
  const double* given = &table.values[(known - table.dates.begin() - 1) * table.names.size()];
  double sum = 0;
  for (int i = 0; i < count(parts_); ++i) {
    double weight = given[weight_columns_[i]];
    // With neither a weight nor a value, the series is not in the basket at that time.
    if (is_missing(weight) && is_missing(panel_.levels(parts_[i].series)[row])) weight = 0;
    if (is_missing(weight)) {
      return {.problem = fmt::format("\"{}\" has an empty weight on {}",
                                     panel_.name(parts_[i].series), std::prev(known)->iso())};
    }
    sum += weights.values[i] *= weight;
  }
  if (!(sum > 0)) {
    return {.problem = fmt::format("the components' weights on {} do not have a positive sum",
                                   std::prev(known)->iso())};
  }
  for (double& weight : weights.values) weight /= sum;
  return weights;
}

double LinearForm::total(std::span<const double> parts) const {
  if (multipliers.empty()) return kMissing;
  double sum = constant;
  for (int i = 0; i < count(parts); ++i) {
    if (multipliers[i] != 0) sum += multipliers[i] * (in_logs ? std::log(parts[i]) : parts[i]);
  }
  return in_logs ? std::exp(sum) : sum;
}

LinearForm Aggregation::form(Row /*first*/, Row origin, Row /*row*/,
                             std::span<const double> parts_before, double total_before) const {
  Weights weights = weights_at(origin);
  LinearForm form{std::move(weights.values), 0, rule_ == Rule::log, std::move(weights.problem)};
  const double rebuilt = form.total(parts_before);
  form.constant = form.in_logs ? std::log(total_before / rebuilt) : total_before - rebuilt;
  return form;
}

double Aggregation::contribution(double weight, double from, double to) const {
  if (weight == 0) return 0;
  return weight * apply(rule_ == Rule::log ? Transform::logdiff : Transform::diff, {to, from});
}

double Aggregation::carry(double published, double change) const {
  return rule_ == Rule::log ? published * std::exp(change) : published + change;
}

std::optional<double> Aggregation::misfit() const {
  const auto published = panel_.levels(total_);
  double errors = 0, changes = 0;
  for (Row row = 1; row < panel_.rows; ++row) {
    const Weights weights = weights_at(row);
    if (weights.values.empty()) continue;
    const double change = contribution(1, published[row - 1], published[row]);
    double error = -change;
    for (int i = 0; i < count(parts_); ++i) {
      const auto levels = panel_.levels(parts_[i].series);
      error += contribution(weights.values[i], levels[row - 1], levels[row]);
    }
    if (is_missing(error)) continue;
    errors += error * error;
    changes += change * change;
  }
  if (changes == 0) return std::nullopt;
  return std::sqrt(errors / changes);
}

}  // namespace aggcast
