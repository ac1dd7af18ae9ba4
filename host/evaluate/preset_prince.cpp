#include <fmt/format.h>

#include <array>

#include "host/evaluate/presets.hpp"

namespace aggcast {
namespace {

struct Method {
  std::string_view label, spec;  // the spec is left open, and `{}` stands for the own lags
  bool feeds = true;
};

// The paper tests every model against the first, on the components.
constexpr auto kMethods = std::to_array<Method>({
    {"ETS", "ets(form=additive, transform=log"},
    {"AR(1)", "ar(lags=1, multistep=iterated"},
    {"AR(13)", "ar(lags=13, multistep=iterated", false},
    {"TVP", "tvp("},
    {"UC-SV", "ucsv(transform=log"},
    {"LAS", "lasso({}"},
    {"ada", "adalasso({}"},
    {"WL", "wladalasso({}"},
    {"gets", "gets({}, seasonal=true"},
    {"IIS", "gets({}, seasonal=true, impulses=true"},
});

std::string spec_of(const Method& method) {
  const std::string open =
      fmt::format(fmt::runtime(method.spec), "lags=15, x_lags=0, multistep=iterated");
  return open + (open.ends_with('(') ? "" : ", ") + "rows=100)";
}

std::vector<std::string> models() {
  std::vector<std::string> all;
  for (const Method& method : kMethods) {
    all.push_back(fmt::format("{}-dis: bottom_up({})", method.label, spec_of(method)));
    all.push_back(fmt::format("{}-ag: {}", method.label, spec_of(method)));
  }
  for (const auto& [label, selector] :
       {std::pair("LAS", "lasso"), {"ada", "adalasso"}, {"gets", "gets"}}) {
    for (const Method& method : kMethods) {
      if (!method.feeds) continue;
      all.push_back(fmt::format("c-{}-{}: bridge({}(lags=15, x_lags=16, rows=100), {})", label,
                                method.label, selector, spec_of(method)));
    }
  }
  return all;
}

}  // namespace

Preset prince_preset() {
  return {
      .name = "prince",
      .summary = "ten methods on the total and on its parts, and 27 equations that join the two",
      .source = "Prince, Marçal and Valls Pereira (2022)",
      .options = {.components = "rest",
                  .model = models(),
                  .horizons = "1-12",
                  .window = 115,
                  .test = "dm,mcs,encompassing,uspa,aspa"},
      .transform = Transform::logdiff,
      .origins = 91,
      .path_block = 3,
      .departures = {
          "As in the paper, all horizons share the last 91 origins that the longest can score. On "
          "Brazil's industrial production, --to 2020-02 gives the paper's own.",
          "The paper's text counts 33 combined equations, and its tables hold these 27. c-LAS-ETS "
          "selects by the lasso, and is fed by ETS.",
          "The paper does not say how the sectors add up. Give --weights and --aggregation, or "
          "--aggregation estimate; without those, the parts' levels are summed.",
          "gets and IIS stand for Autometrics, which is closed, without and with impulse "
          "saturation.",
          "The paper's grid of lasso penalties depends on the data's units. The penalties here run "
          "down from the least that selects nothing; grid=paper gives the paper's.",
          "Of the samplers' 10,000 sweeps, 8,000 are kept rather than 1,000. TVP's data are "
          "standardised; scale=raw is the paper's.",
          "UC-SV draws whole volatility paths through a normal mixture; volatility=single_site is "
          "the paper's. Of its 100 rows, the first 40 only set the priors.",
          "Logarithms are natural throughout. The paper's tables appear to mix bases, so do not "
          "expect its eightfold lead for ETS. Each horizon is scored on its own.",
          "The tests go to tests.csv. Those over several horizons resample moving blocks of 3, as "
          "in "
          "the paper; the confidence set, for which it names no bootstrap, takes the stationary "
          "one."}};
}

}  // namespace aggcast
