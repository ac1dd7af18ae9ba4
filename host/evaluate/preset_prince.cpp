#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "host/evaluate/presets.hpp"

namespace aggcast {
namespace {

// All methods are fitted on the rows that the longest lags leave of the window.
constexpr int kRows = 100, kLags = 15;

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

std::string spec_of(const Method& method, int rows) {
  const std::string open =
      fmt::format(fmt::runtime(method.spec), "lags=15, x_lags=0, multistep=iterated");
  return fmt::format("{}{}rows={})", open, open.ends_with('(') ? "" : ", ", rows);
}

std::vector<std::string> models_in(int window) {
  const int rows = std::max(window - kLags, kRows);
  std::vector<std::string> all;
  for (const Method& method : kMethods) {
    all.push_back(fmt::format("{}-dis: bottom_up({})", method.label, spec_of(method, rows)));
    all.push_back(fmt::format("{}-ag: {}", method.label, spec_of(method, rows)));
  }
  for (const auto& [label, selector] :
       {std::pair("LAS", "lasso"), {"ada", "adalasso"}, {"gets", "gets"}}) {
    for (const Method& method : kMethods) {
      if (!method.feeds) continue;
      all.push_back(fmt::format("c-{}-{}: bridge({}(lags=15, x_lags=16, rows={}), {})", label,
                                method.label, selector, rows, spec_of(method, rows)));
    }
  }
  return all;
}

}  // namespace

Preset prince_preset() {
  const Options options{.components = "rest",
                        .model = models_in(kRows + kLags),
                        .horizons = "1-12",
                        .window = kRows + kLags,
                        .test = "dm,mcs,encompassing,uspa,aspa"};
  return {
      .name = "prince",
      .summary = "ten methods on the total and on its parts, and 27 equations that join the two",
      .source = "Prince, Marçal and Valls Pereira (2022)",
      .options = options,
      .transform = Transform::logdiff,
      .origins = 91,
      .path_block = 3,
      .notes = {"A longer --window N makes rows N - 15. ETS and UC-SV model the logarithm of the "
                "level, whatever --transform says."},
      .models_in = models_in};
}

}  // namespace aggcast
