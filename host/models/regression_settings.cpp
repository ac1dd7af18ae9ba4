#include "host/models/regression_settings.hpp"

#include "host/core/errors.hpp"

namespace aggcast {

std::vector<Key> RegressionSettings::keys(std::string default_lags, std::optional<Key> x_lags,
                                          bool can_iterate) {
  std::vector<Key> keys = {
      Key::integer("lags", std::move(default_lags), 0, kMostLags,
                   "own lags, or the criterion that chooses how many", {"aic", "bic", "hq"}),
      Key::integer("max_lags", "auto", 0, kMostLags,
                   "most lags that a criterion tries; auto is a year's, at least 4, and fewer in a "
                   "short window",
                   {"auto"})};
  if (x_lags) {
    keys.push_back(std::move(*x_lags));
    keys.push_back(
        Key::flag("x_ahead", "also regress on x(t+h), which is assumed or else forecast"));
    keys.back().is_extension = true;
  }
  keys.push_back(Key::flag("seasonal", "add seasonal dummies"));
  if (can_iterate) {
    keys.push_back(Key::choice("multistep", {"direct", "iterated"},
                               "an equation for each horizon, or one run forward"));
  }
  for (Key& key : keys) key.needs_dates = true;
  return keys;
}

RegressionSettings RegressionSettings::of(const KeyValues& values) {
  RegressionSettings settings{.lags = values.integer("lags"),
                              .max_lags = values.integer("max_lags"),
                              .seasonal = values.flag("seasonal")};
  if (values.text("lags") == "aic") settings.criterion = LagCriterion::aic;
  if (values.text("lags") == "hq") settings.criterion = LagCriterion::hq;
  if (values.has("x_lags")) settings.x_lags = values.integer("x_lags").value();
  settings.x_ahead = values.has("x_ahead") && values.flag("x_ahead");
  settings.iterated = values.has("multistep") && values.text("multistep") == "iterated";

  if (settings.lags && settings.max_lags) {
    refuse(
        "{}: max_lags limits a criterion's choice, but lags is {}.\nWrite lags=bic, or leave "
        "out max_lags.",
        values.place(), *settings.lags);
  }
  if (settings.iterated && settings.x_ahead) {
    refuse(
        "{}: x_ahead is for direct forecasts.\nLeave out multistep=iterated, or run the equation "
        "forward with bridge.",
        values.place());
  }
  if (settings.iterated && settings.x_lags > 0) {
    refuse(
        "{}: multistep=iterated has no future values for the predictors.\nWrite x_lags=0, or "
        "forecast directly.",
        values.place());
  }
  return settings;
}

}  // namespace aggcast
