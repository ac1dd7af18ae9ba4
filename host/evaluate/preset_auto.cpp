#include "host/evaluate/preset_auto.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace aggcast {
namespace {

struct Roles {
  bool has_components = true, has_predictors = true;
  bool has_indicators = false;  // predictors that are not components
  bool has_asked_transform = false;
};

// Smoothing suits changes that are never differenced again, whatever the file's code says.
std::string combination(Roles roles, std::string_view others) {
  return fmt::format("combine(ar(multistep=iterated), ets(form=ANN{}){}, missing=skip)",
                     roles.has_asked_transform ? "" : ", transform=auto", others);
}

std::vector<std::string> models_for(Roles roles) {
  const std::string direct = combination(
      roles,
      roles.has_predictors ? ", factor(factors=2, lags=bic), boost(lags=4, keep_lags=true)" : "");
  if (!roles.has_components) return {"auto: " + direct, "AR: ar"};
  const std::string part = combination(
      roles,
      roles.has_indicators ? ", boost(lags=4, keep_lags=true, predictors='!components')" : "");
  return {fmt::format("auto: bottom_up({})", part), "direct: " + direct, "AR: ar"};
}

bool has_indicators(const Question& question) {
  const Target& target = question.target;
  return std::ranges::any_of(target.predictors, [&](SeriesId series) {
    return series != target.series && target.aggregation &&
           std::ranges::count(target.aggregation->parts(), series, &SignedSeries::series) == 0;
  });
}

bool has_predictors(const Question& question) {
  return std::ranges::any_of(question.target.predictors,
                             [&](SeriesId series) { return series != question.target.series; });
}

}  // namespace

Preset auto_preset() {
  // Not nested in the preset's braces, where GCC 12 destroys it twice if a later member throws.
  Options options{.model = models_for({}),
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
          "If --transform names one for a target or a component, ets has no transform of its own.",
          "Without components, `auto` is the combination that is called `direct` here, and "
          "without predictors it has no factor and no boost.",
          "Predictors that are not components, such as an oil price, add a boost on them to "
          "each component's combination."}};
}

Preset auto_preset(std::span<const Question> questions, const Transforms& transforms) {
  const auto has_components = [](const Question& each) {
    return each.target.aggregation.has_value();
  };
  const auto is_asked = [&](SeriesId series) { return transforms.by_option[series]; };
  const auto has_asked_transform = [&](const Question& each) {
    const auto& aggregation = each.target.aggregation;
    return is_asked(each.target.series) ||
           (aggregation &&
            std::ranges::any_of(aggregation->parts(), is_asked, &SignedSeries::series));
  };
  Preset preset = auto_preset();
  preset.options.model = models_for({std::ranges::all_of(questions, has_components),
                                     std::ranges::all_of(questions, has_predictors),
                                     std::ranges::all_of(questions, has_indicators),
                                     std::ranges::any_of(questions, has_asked_transform)});
  return preset;
}

}  // namespace aggcast
