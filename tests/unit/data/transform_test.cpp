// Transforms and measures, against their definitions.
#include "host/data/transform.hpp"

#include <gmock/gmock.h>

#include <array>
#include <numeric>

#include "host/core/numbers.hpp"
#include "host/data/measure.hpp"

namespace aggcast {
namespace {

using testing::IsNan;

TEST(Transforms, FollowFredCodesAndAreUndone) {
  struct Case {
    const char* name;
    int order;
    double value;
  };
  const std::array<Case, 7> by_code = {{{"none", 0, 15},
                                        {"diff", 1, 5},
                                        {"diff2", 2, 3},
                                        {"log", 0, std::log(15.0)},
                                        {"logdiff", 1, std::log(1.5)},
                                        {"logdiff2", 2, std::log(1.5 / 1.25)},
                                        {"popdiff", 2, 0.25}}};
  const std::array<double, 3> levels = {8, 10, 15};
  for (int code = 1; code <= 7; ++code) {
    SCOPED_TRACE(code);
    const Case& expected = by_code[code - 1];
    const Transform transform = transform_of_fred_code(code).value_or(Transform::log);
    std::array<double, 3> out{};
    apply(transform, std::span(levels), std::span(out));
    EXPECT_EQ(name_of(transform), expected.name);
    EXPECT_EQ(order_of(transform), expected.order);
    EXPECT_EQ(std::ranges::count_if(out, is_missing), expected.order);
    EXPECT_NEAR(out[2], expected.value, 1e-15);
    EXPECT_NEAR(undo(transform, expected.value, 10, 8), 15, 1e-14);
  }
  EXPECT_FALSE(transform_of_fred_code(0));
  EXPECT_FALSE(transform_of_fred_code(8));
}

TEST(Transforms, AreMissingOutsideTheirDomain) {
  EXPECT_THAT(apply(Transform::log, {0, 1, 1}), IsNan());
  EXPECT_THAT(apply(Transform::logdiff, {-2, -1, 1}), IsNan());
  EXPECT_THAT(apply(Transform::popdiff, {1, 1, 0}), IsNan());
  EXPECT_THAT(apply(Transform::diff2, {1, kMissing, 1}), IsNan());
}

TEST(Transforms, TellRoundOffFromSmallValues) {
  EXPECT_EQ(apply(Transform::diff2, {0.3, 0.2, 0.1}), 0);
  EXPECT_NEAR(apply(Transform::diff2, {11e-20, 12e-20, 10e-20}), -3e-20, 1e-34);
  EXPECT_DOUBLE_EQ(apply(Transform::logdiff, {1e12 + 1, 1e12, 0}), 1e-12 - 0.5e-24);
}

// The levels 1 to 10, from 2018Q1.
PanelData ramp() {
  PanelData panel{.calendar = Calendar(4, {2018}), .rows = 10, .series = {{"y"}}};
  panel.values.resize(panel.rows);
  std::iota(panel.values.begin(), panel.values.end(), 1);
  return panel;
}

TEST(Measures, JoinObservedLevelsToForecasts) {
  LevelPath path(ramp(), 0, 7, 2);
  const std::array<double, 2> changes = {2, 5};  // from 8 to 10 and 15
  path.set_forecasts(Measure::transformed, Transform::diff, changes);
  for (const auto& [measure, expected] : std::vector<std::pair<Measure, double>>{
           {Measure::transformed, 5},
           {Measure::level, 15},
           {Measure::pop, 50},
           {Measure::annualised, 406.25},
           {Measure::yoy, 150},
           {Measure::annual, 100 * ((7 + 8 + 10 + 15.0) / (3 + 4 + 5 + 6) - 1)},
           {Measure::horizon_mean, 3.5}}) {
    EXPECT_NEAR(path.measure(measure, Transform::diff, 2), expected, 1e-12) << name_of(measure);
  }
  EXPECT_NEAR(path.measure(Measure::transformed, Transform::logdiff, 2), std::log(1.5), 1e-15);
}

TEST(Measures, AreMissingWhereTheyAreUndefined) {
  LevelPath last(ramp(), 0, 8, 2);
  EXPECT_EQ(last.measure(Measure::level, Transform::none, 1), 10);
  EXPECT_THAT(last.measure(Measure::level, Transform::none, 2), IsNan());
  EXPECT_THAT(LevelPath(ramp(), 0, 2, 1).measure(Measure::yoy, Transform::none, 1), IsNan());
  last.set_level(1, -1);
  EXPECT_THAT(last.measure(Measure::pop, Transform::none, 1), IsNan());
  EXPECT_TRUE(changes_sign(std::array{1.0, kMissing, -1.0}));
  EXPECT_FALSE(changes_sign(std::array{1.0, kMissing, 0.0}));
}

}  // namespace
}  // namespace aggcast
