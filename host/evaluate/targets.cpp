#include "host/evaluate/targets.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/text.hpp"
#include "host/data/unit_roots.hpp"
#include "host/data/weight_columns.hpp"
#include "host/evaluate/series_rule.hpp"
#include "host/runtime/need.hpp"

namespace aggcast {
namespace {

template <class Condition>
std::vector<SeriesId> series_where(const PanelData& panel, Condition holds) {
  std::vector<SeriesId> found;
  for (SeriesId id = 0; id < count(panel.series); ++id) {
    if (holds(id)) found.push_back(id);
  }
  return found;
}

// None if nothing gives the target any.
std::vector<SignedSeries> components_of(const Target& target, const Structure& structure,
                                        const std::string& list) {
  const PanelData& panel = target.panel;
  const Hierarchy& hierarchy = structure.hierarchy();
  if (const auto* defined = structure.definition(target.series)) return *defined;
  SeriesLookup::Words words = target.words;
  std::vector<SignedSeries> leaves;
  if (panel.hierarchy) {
    if (!hierarchy.is_parent(target.series)) return {};
    leaves = hierarchy.leaves(target.series);
    words["rest"].clear();
    for (const SignedSeries leaf : leaves) words["rest"].push_back(leaf.series);
  } else if (panel.weights) {
    std::erase_if(words["rest"], [&](SeriesId id) { return !weight_column(panel, id); });
  }
  if (list.empty()) return leaves;
  std::vector<SignedSeries> parts = target.lookup.resolve_signed("--components", list, words);
  std::erase_if(parts, [&](SignedSeries part) { return part.series == target.series; });
  if (parts.empty()) {
    refuse("--components: \"{}\" cannot be its own only component.", panel.name(target.series));
  }
  // The hierarchy knows which of them are subtracted.
  if (panel.hierarchy) {
    const auto in_hierarchy = hierarchy.in_terms_of(target.series, parts);
    if (in_hierarchy && in_hierarchy->size() == parts.size()) return *in_hierarchy;
  }
  return parts;
}

void add_aggregations(Target& target, const Structure& structure, std::vector<SignedSeries> parts) {
  const Hierarchy& hierarchy = structure.hierarchy();
  for (const SeriesId parent : hierarchy.parents_below(target.series)) {
    if (std::ranges::count(parts, parent, &SignedSeries::series) > 0) continue;
    if (auto below = hierarchy.in_terms_of(parent, parts)) {
      target.subtotals.emplace_back(target.panel, structure.rule(), parent, std::move(*below));
    }
  }
  target.aggregation.emplace(target.panel, structure.rule(), target.series, std::move(parts));
}

// What was given to weigh or to group the parts must be of use to some target.
void require_some_parts(const Structure& structure, std::span<const Target> targets) {
  const PanelData& panel = structure.panel();
  const auto has_parts = [](const Target& target) { return target.aggregation.has_value(); };
  if (std::ranges::any_of(targets, has_parts)) return;
  if (panel.hierarchy) {
    std::vector<std::string> tops;
    for (const SeriesId root : structure.hierarchy().roots()) {
      tops.push_back(fmt::format("\"{}\"", panel.name(root)));
    }
    refuse(
        "{}: no row has the target \"{}\" as its parent; at the top is {}.\n"
        "Add such rows, or name another --target.",
        panel.hierarchy->source.path, panel.name(targets[0].series), enumerate(tops, 5));
  }
  if (Aggregation::uses_weights(structure.rule()) && !structure.is_built(count(panel.series) - 1)) {
    refuse(
        "--weights needs --components, to say what they weigh.\nFor the series that have a "
        "weight, write --components rest.");
  }
  if (structure.rule() == Aggregation::Rule::estimate) {
    refuse(
        "--aggregation estimate needs --components, to say whose weights to estimate.\nFor the "
        "other series of the target's file, write --components rest.");
  }
}

void assign_roles(Target& target, const Structure& structure, const Options& options) {
  const PanelData& panel = target.panel;
  const auto is_in_targets_file = [&](SeriesId id) {
    return panel.series[id].source == panel.series[target.series].source;
  };
  // A built series has a part only where it is named.
  const auto published_where = [&](auto holds) {
    return series_where(panel, [&](SeriesId id) { return !structure.is_built(id) && holds(id); });
  };
  target.words["rest"] =
      published_where([&](SeriesId id) { return id != target.series && is_in_targets_file(id); });
  std::vector<SeriesId> usual = target.words["rest"];
  if (auto parts = components_of(target, structure, options.components); !parts.empty()) {
    usual.clear();
    for (const SignedSeries part : parts) usual.push_back(part.series);
    target.words["components"] = usual;
    add_aggregations(target, structure, std::move(parts));
  }
  for (const SeriesId id : published_where(std::not_fn(is_in_targets_file))) usual.push_back(id);
  std::ranges::sort(usual);
  usual.erase(std::unique(usual.begin(), usual.end()), usual.end());
  target.predictors =
      options.predictors.empty()
          ? usual
          : target.lookup.resolve("--predictors", options.predictors, target.words, &usual);
}

AllTiers tiers_of(std::span<const Target> targets) {
  const std::vector<bool> none(targets[0].panel.series.size());
  AllTiers tiers{none, none};
  for (const Target& target : targets) {
    if (!target.aggregation) continue;
    tiers.is_total[target.series] = true;
    for (const Aggregation& subtotal : target.subtotals) tiers.is_total[subtotal.total()] = true;
    for (const SignedSeries part : target.aggregation->parts()) tiers.is_part[part.series] = true;
  }
  return tiers;
}

// Each target lists the other series, so together they grow as a square.
void require_room_for_lists(const Target& first, double targets) {
  double listed = count(first.predictors);
  for (const auto& [word, series] : first.words) listed += count(series);
  Need(kIndex * targets * listed,
       fmt::format("{}, each beside {} other series", so_many(targets, "target"),
                   first.panel.series.size() - 1),
       "Name fewer with --target.")
      .require_as_part();
}

}  // namespace

Transforms::Transforms(const PanelData& panel, const SeriesLookup& lookup,
                       const std::vector<std::string>& rules, const Preset* preset)
    : by_option(panel.series.size()) {
  for (const SeriesInfo& series : panel.series) {
    const auto usual = preset != nullptr ? preset->transform : Transform::none;
    by_series.push_back(series.code.value_or(usual.value_or(Transform::none)));
    automatic.push_back(!series.code && !usual);
    by_default.push_back(!series.code && usual);
  }
  const std::vector<std::string> choices = transform_choices();
  for (const std::string& text : rules) {
    const SeriesRule rule(text);
    const std::string& choice =
        choices[require_name("--transform", "transform", rule.word, choices)];
    for (const SeriesId id : rule.is_listed
                                 ? lookup.resolve("--transform", rule.list)
                                 : series_where(panel, [](SeriesId /*id*/) { return true; })) {
      by_series[id] = chosen_transform(choice, panel.series[id].code);
      automatic[id] = choice == kAutomatic;
      by_default[id] = choice == "codes" && !panel.series[id].code;
      by_option[id] = true;
    }
  }
  for (SeriesId id = 0; id < count(panel.series); ++id) {
    const std::optional<SeriesId> twin = panel.series[id].twin;
    if (!twin) continue;
    by_series[*twin] = by_series[id];
    automatic[*twin] = automatic[id];
    by_default[*twin] = by_default[id];
  }
}

std::vector<Target> resolve_targets(const Structure& structure, const SeriesLookup& lookup,
                                    const Transforms& transforms, const Options& options) {
  const PanelData& panel = structure.panel();
  std::vector<Target> targets;
  const std::vector<SeriesId> named = options.target.empty()
                                          ? std::vector<SeriesId>{0}
                                          : lookup.resolve("--target", options.target);
  for (const SeriesId series : named) {
    if (std::ranges::all_of(panel.levels(series), is_missing)) {
      refuse("{}: the target \"{}\" has no value from {} to {}.", panel.place(series, -1),
             panel.name(series), panel.calendar.label(0), panel.calendar.label(panel.rows - 1));
    }
    targets.push_back({panel, lookup, transforms.by_series, series});
    targets.back().automatic = transforms.automatic;
    assign_roles(targets.back(), structure, options);
    if (targets.size() == 1) require_room_for_lists(targets[0], count(named));
  }
  require_some_parts(structure, targets);
  if (targets.size() > 1) {
    const auto tiers = std::make_shared<const AllTiers>(tiers_of(targets));
    for (Target& target : targets) target.of_all_targets = tiers;
  }
  return targets;
}

}  // namespace aggcast
