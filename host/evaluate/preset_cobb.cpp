#include "host/evaluate/presets.hpp"

namespace aggcast {

Preset cobb_preset() {
  std::vector<std::string> models = {
      "AR-direct: ar(lags=1)", "AR-bottom-up: bottom_up(ar(lags=1))",
      "FAAR-bottom-up: bottom_up(factor(factors=1, lags=1, x_lags=1))", "BVAR-direct: ar(lags=5)",
      "BVAR-bottom-up: bottom_up(bvar(lags=5))"};
  for (const std::string start : {"AR: grouped(ar(lags=1), ", "BVAR: grouped(bvar(lags=5), "}) {
    models.push_back(start +
                     "by=[pearson, spearman, factor, persistence, errors, bayes], "
                     "choose=[in_sample, out_of_sample, threshold, fc1, fc2])");
    models.push_back(start + "by=[bayes], choose=[probability])");
  }
  Options options{.components = "rest", .transform = {"auto"}, .model = models, .horizons = "1"};
  options.window = 40;
  options.benchmark = {"BVAR*=BVAR-direct"};
  return {
      .name = "cobb",
      .summary = "direct, bottom-up and 31 ways of grouping the parts, by AR and by Bayesian VAR",
      .source = "Cobb (2017)",
      .options = options,
      .transform = Transform::none,
      .origins = 60,
      .departures = {
          "The paper's data are quarterly and seasonally adjusted, and its window of 40 periods is "
          "ten years. For ten years of monthly data, give --window 120.",
          "As in the paper, there are 60 origins, unless that is over two thirds of the sample.",
          "The paper differences each component once or twice, by TRAMO's tests on the whole "
          "sample. Here KPSS tests choose 0, 1 or 2 for each series and group, inside each window.",
          "The paper does not say how many past errors its rules and its error dissimilarity use. "
          "They use 12.",
          "The paper gives no spline for its threshold, and no covariance or prior for its "
          "Gaussian process. docs/grouping.md has those used here.",
          "The paper names no direct model for its Bayesian VAR. It is the AR(5).",
          "The paper's factor is that of all the components. Here each component's is that of the "
          "others, as a series enters its own equation only through its lags.",
          "The paper tabulates RMSFE against the direct forecast, which is `relative_rmse` of "
          "scores.csv. Its table of components is `cum_rmsfe` over that of bottom-up."}};
}

}  // namespace aggcast
