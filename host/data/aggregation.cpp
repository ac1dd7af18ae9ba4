// The rules' names, and what each asks of the data.
#include "host/data/aggregation.hpp"

#include <algorithm>
#include <map>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/numbers.hpp"
#include "host/data/estimated_weights.hpp"
#include "host/data/weight_columns.hpp"

namespace aggcast {
namespace {

const std::vector<std::string>& rule_names() {
  static const std::vector<std::string> names = {
      "sum", "weighted", "log", "growth", "shares", "chain", "double-chain", "overlap", "estimate"};
  return names;
}

}  // namespace

Aggregation::Rule Aggregation::rule_of(const PanelData& panel, std::string_view text) {
  const bool has_weights = panel.weights || panel.has_own_weights;
  if (text.empty() && has_weights) {
    refuse(
        "--weights needs --aggregation, to say what they weigh.\n"
        "Choose weighted (levels), log (log changes), growth (% changes), shares (growth by "
        "lagged shares),\nchain (December link), double-chain (December and January) or overlap "
        "(chained volumes).");
  }
  if (text.empty()) return Rule::sum;
  const auto rule = static_cast<Rule>(require_name("--aggregation", "rule", text, rule_names()));
  if (uses_weights(rule) && !has_weights) refuse("--aggregation {} needs --weights.", text);
  if (!uses_weights(rule) && has_weights) {
    refuse("--aggregation {} uses no weights.\nLeave out --weights, or choose a rule that does.",
           text);
  }
  return rule;
}

const std::string& Aggregation::name_of(Rule rule) { return rule_names()[static_cast<int>(rule)]; }

Aggregation::Aggregation(const PanelData& panel, Rule rule, SeriesId total,
                         std::vector<SignedSeries> parts, std::span<const Units> units)
    : panel_(panel),
      rule_(rule),
      total_(total),
      parts_(std::move(parts)),
      total_units_(units.empty() ? panel.series[total].units : units[total]) {
  for (const SignedSeries part : parts_) {
    part_units_.push_back(units.empty() ? panel.series[part.series].units : units[part.series]);
    if (uses_weights(rule) && panel.weights) {
      weight_columns_.push_back(require_weight_column(panel, part.series));
    }
  }
  check_own_weight_columns();
  check_units();
  if (rule == Rule::log && total_units_ == Units::level) check_positive_levels();
  if (panel.weights && (rule == Rule::chain || rule == Rule::double_chain)) {
    check_no_negative_weight();
  }
  if (rule == Rule::estimate) estimates_ = std::make_shared<Estimates>();
}

std::vector<double> Aggregation::parts_in(Row row) const {
  std::vector<double> levels(parts_.size(), kMissing);
  if (row < 0 || row >= panel_.rows) return levels;
  for (int i = 0; i < count(parts_); ++i) levels[i] = panel_.levels(parts_[i].series)[row];
  return levels;
}

// A column may serve a series without its file's label, and so two series of two files.
void Aggregation::check_own_weight_columns() const {
  std::map<int, SeriesId> owners;
  for (int i = 0; i < count(weight_columns_); ++i) {
    const SeriesId series = parts_[i].series;
    const SeriesId owner = owners.emplace(weight_columns_[i], series).first->second;
    if (owner == series) continue;
    refuse(
        "{}: the column \"{}\" would weigh both \"{}\" and \"{}\".\n"
        "Give each a column with its whole name, or list only one in --components.",
        weights_place(panel_), panel_.weights.value().names[weight_columns_[i]], panel_.name(owner),
        panel_.name(series));
  }
}

void Aggregation::check_units() const {
  for (int i = -1; i < count(parts_); ++i) {
    const std::string& name = panel_.name(i < 0 ? total_ : parts_[i].series);
    const Units units = i < 0 ? total_units_ : part_units_[i];
    const auto refuse_units = [&](std::string_view needs) {
      refuse("--aggregation {} needs {}, but the --units of \"{}\" are {}.", name_of(rule_), needs,
             name, aggcast::name_of(units));
    };
    if (is_linked(rule_) && units != Units::level) refuse_units("levels");
    if (rule_ == Rule::log && units == Units::pop) refuse_units("levels or log changes");
    if (compounds() && units == Units::logdiff) refuse_units("levels or % changes");
    if (!compounds() && units != total_units_) {
      refuse_units(fmt::format("the units of \"{}\" throughout, which are {}", panel_.name(total_),
                               aggcast::name_of(total_units_)));
    }
    if (i >= 0 && uses_weights(rule_) && panel_.has_own_weights && units != Units::level) {
      refuse(
          "--weights own needs levels to take shares of, but the --units of \"{}\" are {}.\n"
          "Give the weights in a file, or if these are levels, write --units level.",
          name, aggcast::name_of(units));
    }
  }
}

void Aggregation::check_positive_levels() const {
  for (int i = -1; i < count(parts_); ++i) {
    const SeriesId series = i < 0 ? total_ : parts_[i].series;
    const auto levels = panel_.levels(series);
    const auto bad = std::ranges::find_if(levels, [](double level) { return level <= 0; });
    if (bad == levels.end()) continue;
    const auto row = static_cast<Row>(bad - levels.begin());
    refuse("{}: \"{}\" is {} in {}, but --aggregation log needs values above 0.",
           panel_.place(series, row), panel_.name(series), *bad, panel_.calendar.label(row));
  }
}

// Such weights are shares of spending. Those of the other rules may be net of something.
void Aggregation::check_no_negative_weight() const {
  const WeightTable& table = panel_.weights.value();
  for (int row = 0; row < count(table.dates); ++row) {
    for (const int column : weight_columns_) {
      const double weight = table.values[row * table.names.size() + column];
      if (!(weight < 0)) continue;
      refuse(
          "{0}: the weight of \"{1}\" is {2} on {3}, but under --aggregation {4} none can be below "
          "0.\nTo take a component out of a wider index, give it its own weight and list it as "
          "-{1}.",
          weights_place(panel_, row), table.names[column], weight, table.dates[row].iso(),
          name_of(rule_));
    }
  }
}

}  // namespace aggcast
