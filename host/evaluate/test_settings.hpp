// The options of the comparison tests, checked and resolved.
#pragma once

#include <algorithm>
#include <vector>

#include <aggcast/compare.hpp>

#include "host/evaluate/setup.hpp"

namespace aggcast {

enum class TestKind : std::uint8_t { dm, mcs, encompassing, cw, spa, stepm, uspa, aspa, mcs_path };

/// As `--test` takes them, in the order of `TestKind`.
const std::vector<std::string>& test_names();

struct TestSettings {
  /// Writes the defaults into `options`. @throws InputError
  explicit TestSettings(Options& options);
  /// What marks a backtest's table: `dm`, and `mcs` on few enough resamples to take no time,
  /// unless `options` names tests, with which the marks then agree.
  static TestSettings for_marks(Options options);

  [[nodiscard]] bool has(TestKind test) const { return std::ranges::count(tests, test) > 0; }

  std::vector<TestKind> tests;
  /// For the tests over several horizons, if it is not `bootstrap`.
  std::optional<BootstrapOptions> path_bootstrap;
  Loss loss;
  PairOptions pair;
  BootstrapOptions bootstrap;
  SetStatistic statistic;
  double level;
};

}  // namespace aggcast
