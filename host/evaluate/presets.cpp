#include "host/evaluate/presets.hpp"

#include "host/core/names.hpp"
#include "host/evaluate/preset_auto.hpp"

namespace aggcast {
namespace {

Preset zeng() {
  const Options options{
      .components = "rest",
      .model = {"AR: ar(lags=4)", "FD: bottom_up(ar(lags=2))",
                "FF1: factor(factors=2, lags=4, x_lags=2)",
                "FF2: factor(factors=2, lags=0, x_lags=2)", "FB1: boost(lags=4, x_lags=2)",
                "FB2: boost(lags=0, x_lags=2)", "FB3: boost(lags=4, x_lags=2, keep_lags=true)"},
      .horizons = "1,2,4",
      .keep = "fits",
      .fill = "em"};
  return {.name = "zeng",
          .summary = "aggregate, bottom-up, factor and boosted forecasts of a total from its parts",
          .source = "Zeng (2017)",
          .options = options,
          .transform = Transform::logdiff};
}

Preset camba_mendez() {
  const auto search = [](const std::string& label, const char* method, const char* criterion) {
    return label + ": subset(method=" + method + ", criterion=" + criterion +
           ", lags=0, settings=paper)";
  };
  const Options options{
      .model = {"ALI: ali(lags=bic, x_lags=bic)", search("SA-BIC", "anneal", "bic"),
                search("GA-BIC", "genetic", "bic"), search("MC3-BIC", "mc3", "bic"),
                search("SA-HQ", "anneal", "hq"), search("GA-HQ", "genetic", "hq"),
                search("MC3-HQ", "mc3", "hq"), "PLS(1): pls(factors=1, lags=0)",
                "PLS(3): pls(factors=3, lags=0)", "BR(0.5N): ridge(penalty=0.5, lags=0)",
                "BR(2N): ridge(penalty=2, lags=0)"},
      .horizons = "1-12",
      .loss = "absolute",
      .alternative = "better"};
  return {.name = "camba-mendez",
          .summary = "variable selection against variable reduction, with many predictors",
          .source = "Camba-Mendez, Kapetanios, Papailias and Weale (2015)",
          .options = options,
          .transform = Transform::none,
          .origins = 84};
}

}  // namespace

Preset bruggemann_preset();
Preset cobb_preset();
Preset prince_preset();

const std::vector<Preset>& preset_registry() {
  static const std::vector<Preset> presets = {auto_preset(),       zeng(),          camba_mendez(),
                                              bruggemann_preset(), prince_preset(), cobb_preset()};
  return presets;
}

const Preset* find_preset(const std::string& name) {
  if (name.empty()) return nullptr;
  return &preset_registry()[require_name("--preset", "preset", name, names_of(preset_registry()))];
}

Options with_design_of(const Preset& preset, Options asked) {
  for (const auto member :
       {&Options::components, &Options::predictors, &Options::measure, &Options::horizons,
        &Options::loss, &Options::keep, &Options::fill, &Options::alternative, &Options::test,
        &Options::aggregation, &Options::seasonality, &Options::outliers}) {
    if ((asked.*member).empty()) asked.*member = preset.options.*member;
  }
  // The last match wins, so the preset's serve wherever the user's are silent.
  asked.benchmark.insert(asked.benchmark.begin(), preset.options.benchmark.begin(),
                         preset.options.benchmark.end());
  asked.transform.insert(asked.transform.begin(), preset.options.transform.begin(),
                         preset.options.transform.end());
  if (!asked.window) asked.window = preset.options.window;
  return asked;
}

}  // namespace aggcast
