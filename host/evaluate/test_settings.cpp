#include "host/evaluate/test_settings.hpp"

#include "host/comparison/resampler.hpp"
#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/text.hpp"
#include "host/evaluate/presets.hpp"

namespace aggcast {

const std::vector<std::string>& test_names() {
  static const std::vector<std::string> names = {"dm",    "mcs",  "encompassing", "cw",      "spa",
                                                 "stepm", "uspa", "aspa",         "mcs_path"};
  return names;
}

namespace {

// The preset's, unless the options have a bootstrap of their own.
std::optional<BootstrapOptions> preset_path_bootstrap(const Options& options) {
  const Preset* preset = find_preset(options.preset);
  if (preset == nullptr || preset->path_block == 0 || !options.bootstrap.empty())
    return std::nullopt;
  return {{Bootstrap::moving, options.resamples, options.block.value_or(preset->path_block)}};
}

}  // namespace

TestSettings::TestSettings(Options& options)
    : path_bootstrap(preset_path_bootstrap(options)),
      loss(static_cast<Loss>(choose("--loss", options.loss, {"squared", "absolute"}))),
      pair{static_cast<Alternative>(
               choose("--alternative", options.alternative, {"two-sided", "better", "worse"})),
           options.small_sample.value_or(true)},
      bootstrap{static_cast<Bootstrap>(
                    choose("--bootstrap", options.bootstrap, {"stationary", "moving", "circular"})),
                options.resamples, options.block},
      statistic(
          static_cast<SetStatistic>(choose("--statistic", options.statistic, {"max", "range"}))),
      level(options.level.value_or(0.1)) {
  options.small_sample = pair.small_sample;
  options.level = level;
  comparison::check_options("--", bootstrap);
  if (!(level > 0 && level < 1)) {
    refuse("--level is {}, but it must lie between 0 and 1.\nWrite 10 % as 0.10.", level);
  }
  if (options.test.empty()) options.test = "dm,mcs";
  for (const std::string& name : split(options.test, ',')) {
    const auto test = static_cast<TestKind>(require_name("--test", "test", name, test_names()));
    if (!has(test)) tests.push_back(test);
  }
}

TestSettings TestSettings::for_marks(Options options) {
  constexpr int kResamples = 1000;
  if (!options.period.empty()) {
    refuse("period is an option of `aggcast compare`, which rescores a saved run.");
  }
  if (options.test.empty()) options.resamples = options.resamples.value_or(kResamples);
  options.test.clear();
  return TestSettings(options);
}

}  // namespace aggcast
