#include "host/evaluate/preset_auto.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "host/core/text.hpp"

namespace aggcast {
namespace {

// What decides a target's models.
struct Roles {
  friend auto operator<=>(const Roles&, const Roles&) = default;

  bool has_components = true;
  int factors = 2;
  bool has_indicators = false;  // predictors that are not components
  bool is_transform_asked = false, is_a_parts_asked = false;
};

Roles roles_of(const Target& target, const Transforms& transforms) {
  const auto is_asked = [&](SeriesId series) { return transforms.by_option[series]; };
  const auto is_other = [&](SeriesId series) { return series != target.series; };
  Roles roles{.has_components = target.aggregation.has_value(),
              .is_transform_asked = is_asked(target.series)};
  roles.factors =
      std::min(roles.factors, static_cast<int>(std::ranges::count_if(target.predictors, is_other)));
  if (!target.aggregation) return roles;
  const auto& parts = target.aggregation->parts();
  roles.is_a_parts_asked = std::ranges::any_of(parts, is_asked, &SignedSeries::series);
  roles.has_indicators = std::ranges::any_of(target.predictors, [&](SeriesId series) {
    return is_other(series) && std::ranges::count(parts, series, &SignedSeries::series) == 0;
  });
  return roles;
}

// Smoothing suits changes that are never differenced again, whatever the file's code says.
std::string combination(bool is_transform_asked, std::string_view others) {
  return fmt::format(
      "combine(ar(multistep=iterated, explosive=fail), ets(form=ANN{}){}, limit=2, missing=skip)",
      is_transform_asked ? "" : ", transform=auto", others);
}

std::vector<std::string> models_for(Roles roles, bool lists_direct) {
  const std::string direct =
      combination(roles.is_transform_asked,
                  roles.factors == 0
                      ? ""
                      : fmt::format(", factor(factors={}, lags=bic), boost(lags=4, keep_lags=true)",
                                    roles.factors));
  const std::string part = combination(
      roles.is_a_parts_asked,
      roles.has_indicators ? ", boost(lags=4, keep_lags=true, predictors='!components')" : "");
  std::vector<std::string> models = {
      "auto: " + (roles.has_components ? fmt::format("bottom_up({})", part) : direct)};
  if (lists_direct) models.push_back("direct: " + direct);
  models.emplace_back("AR: ar");
  return models;
}

// One label's model, where it is not the same for all targets.
class ByTarget final : public Strategy {
 public:
  struct Variant {
    std::vector<std::string> targets;  // ascending
    NamedModel model;
  };

  explicit ByTarget(std::vector<Variant> variants) : variants_(std::move(variants)) {}

  Planned plan(Planner& planner, const Subject& subject) const override {
    const std::string& name = subject.target.panel.name(subject.target.series);
    const auto serves = [&](const Variant& each) {
      return std::ranges::binary_search(each.targets, name);
    };
    return std::ranges::find_if(variants_, serves)->model.strategy->plan(planner, subject);
  }

 private:
  std::vector<Variant> variants_;
};

NamedModel joined(std::vector<ByTarget::Variant> variants) {
  NamedModel& first = variants[0].model;
  const auto is_alike = [&](const ByTarget::Variant& each) {
    return each.model.spec == first.spec;
  };
  if (std::ranges::all_of(variants, is_alike)) return std::move(first);
  std::vector<std::string> specs;
  for (auto& [targets, model] : variants) {
    specs.push_back(fmt::format("for {}: {}", join(targets, ", "), model.spec));
    std::ranges::sort(targets);
  }
  NamedModel model{first.label, join(specs, "; "), nullptr, first.benchmark};
  model.strategy = std::make_unique<ByTarget>(std::move(variants));
  return model;
}

}  // namespace

Preset auto_preset() {
  Options options{.model = models_for({}, true),
                  .benchmark = {"AR"},
                  .fill = "interpolate",
                  .seasonality = "auto",
                  .outliers = "adjust"};
  return {
      .name = kAutoPreset,
      .summary = "treats the data and combines a few sound models; the default without --model",
      .options = std::move(options),
      .notes = {
          "The transform auto means logdiff for a series that is persistent in the window (diff "
          "if it is not positive), and none for any other.",
          "Where --transform is given, ets has no transform of its own.",
          "Without components, `auto` is the combination that is called `direct` here, and "
          "without predictors it has no factor and no boost.",
          "Predictors that are not components, such as an oil price, add a boost on them to "
          "each component's combination."}};
}

std::vector<NamedModel> auto_models(const Setup& setup) {
  std::map<Roles, std::vector<std::string>> targets;
  bool lists_direct = false;
  for (const Question& question : setup.questions) {
    targets[roles_of(question.target, setup.transforms)].push_back(question.name());
    lists_direct |= question.target.aggregation.has_value();
  }
  std::vector<std::vector<ByTarget::Variant>> by_label;
  Preset preset = auto_preset();
  for (const auto& [roles, names] : targets) {
    preset.options.model = models_for(roles, lists_direct);
    std::vector<NamedModel> own = named_models(setup.options, &preset);
    by_label.resize(own.size());
    for (int label = 0; label < count(own); ++label)
      by_label[label].push_back({names, std::move(own[label])});
  }
  std::vector<NamedModel> models;
  models.reserve(by_label.size());
  for (auto& variants : by_label) models.push_back(joined(std::move(variants)));
  return models;
}

}  // namespace aggcast
