#include "host/strategies/single_model.hpp"

#include <algorithm>

#include "host/core/errors.hpp"

namespace aggcast {
namespace {

class SingleModel final : public Strategy {
 public:
  SingleModel(const ModelEntry& entry, const KeyValues& values, CommonKeys common)
      : place_(values.place()),
        model_(entry.make(values)),
        key_(fmt::format("{}({})", entry.name, values.canonical(entry.keys))),
        keep_(values.has("keep") ? values.text("keep") : ""),
        common_(std::move(common)) {}

  Planned plan(Planner& planner, const Subject& subject) const override {
    const Target& target = subject.target;
    const auto variable_of = [&](SeriesId series) -> Variable {
      if (common_.transform.empty()) return {series, target.transforms[series]};
      return {series, chosen_transform(common_.transform, target.panel.series[series].code)};
    };
    FitRequest request{model_, key_, variable_of(subject.series), {}, common_.rows};
    request.wants_residuals = subject.wants_residuals;
    std::vector<SeriesId> predictors = predictors_of(target);
    if (is_system() && is_part(target, subject.series)) {
      request.aggregation = &*target.aggregation;
      add_other_parts(*target.aggregation, predictors);
    }
    for (const SeriesId series : predictors) {
      if (series != subject.series) request.predictors.push_back(variable_of(series));
    }
    if (!keep_.empty()) {
      for (const SeriesId series :
           target.lookup.resolve(place_, keep_, target.words, &target.predictors)) {
        if (series == subject.series) continue;
        request.kept.push_back(variable_of(series));
        request.predictors.push_back(variable_of(series));
      }
    }
    if (model_->uses_predictors() && request.predictors.empty()) {
      refuse(
          "{}: \"{}\" has no predictors.\nName some with --predictors, or choose a model of one "
          "series, such as ar or boost(x_lags=0).",
          place_, target.panel.name(subject.series));
    }
    const bool as_wanted =
        subject.wants_equation ||
        (subject.wanted_as == request.target.transform && !subject.wants_residuals);
    return {planner.fit(std::move(request),
                        as_wanted ? subject.schedule : subject.schedule.with_every_step())};
  }

  [[nodiscard]] bool is_system() const override { return model_->is_system(); }

 private:
  [[nodiscard]] std::vector<SeriesId> predictors_of(const Target& target) const {
    if (common_.predictors.empty()) return target.predictors;
    return target.lookup.resolve(place_, common_.predictors, target.words, &target.predictors);
  }

  static bool is_part(const Target& target, SeriesId series) {
    return target.aggregation &&
           std::ranges::count(target.aggregation->parts(), series, &SignedSeries::series) > 0;
  }

  // The parts form one system, unless the spec has predictors of its own. The total is never in
  // it, but a model may be tuned on it.
  void add_other_parts(const Aggregation& aggregation, std::vector<SeriesId>& predictors) const {
    predictors.push_back(aggregation.total());
    if (!common_.predictors.empty()) return;
    for (const SignedSeries part : aggregation.parts()) predictors.push_back(part.series);
  }

  std::string place_;
  std::shared_ptr<const Model> model_;
  std::string key_, keep_;
  CommonKeys common_;
};

}  // namespace

std::unique_ptr<Strategy> single_model(const ModelEntry& entry, const KeyValues& values,
                                       CommonKeys common) {
  return std::make_unique<SingleModel>(entry, values, std::move(common));
}

}  // namespace aggcast
