#include <fmt/format.h>

#include "host/evaluate/presets.hpp"

namespace aggcast {

Preset bruggemann_preset() {
  const Options options{.components = "rest", .horizons = "1,4", .aggregation = "log"};
  Preset preset{
      .name = "bruggemann",
      .summary = "forecasts of a total's growth that also forecast its components' weights",
      .source = "Brüggemann and Lütkepohl (2011)",
      .options = options,
      .transform = Transform::logdiff,
      .has_own_weights = true};
  for (const auto& [label, criterion] : {std::pair("AIC", "aic"), std::pair("SC", "bic")}) {
    const std::string ar = fmt::format("ar(lags={}, max_lags=4, multistep=iterated)", criterion);
    const std::string var = fmt::format("var(lags={}, max_lags=4)", criterion);
    std::vector<std::string>& models = preset.options.model;
    models.push_back(fmt::format("AR-{}: {}", label, ar));
    models.push_back(fmt::format("O-{}: {}", label, var));
    models.push_back(fmt::format("MULT-{0}: bottom_up({1}, weights={1})", label, var));
    models.push_back(fmt::format("UNI-{0}: bottom_up({1}, weights={1})", label, ar));
    preset.options.benchmark.push_back(fmt::format("*-{0}=AR-{0}", label));
  }
  return preset;
}

}  // namespace aggcast
