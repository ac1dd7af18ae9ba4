#include "host/strategies/multilevel.hpp"

#include <gtest/gtest.h>

#include <array>

#include "host/core/numbers.hpp"

namespace aggcast {
namespace {

using Three = std::array<double, 3>;

TEST(Multilevel, ScalesComponentsOfOneSignAlike) {
  const Three forecasts = {100, 110, 120};
  Three out{};
  EXPECT_TRUE(make_consistent(Three{0.5, 0.3, 0.2}, forecasts, 110, out));
  for (int i = 0; i < 3; ++i) EXPECT_DOUBLE_EQ(out[i], forecasts[i] * 110 / 107);
}

TEST(Multilevel, SharesTheGapBySizeWhereSignsAreMixed) {
  Three out{};
  // The weighted forecasts 30, -20 and -10 sum to 0, and take 3, 2 and 1 of the gap.
  EXPECT_FALSE(make_consistent(Three{1, -1, 2}, Three{30, 20, -5}, 6, out));
  EXPECT_EQ(out, (Three{33, 18, -4.5}));
}

TEST(Multilevel, SharesTheGapEquallyAmongZerosAndPassesOverWhatHasNoWeight) {
  Three out{};
  EXPECT_FALSE(make_consistent(Three{1, 0, -2}, Three{0, kMissing, 0}, 8, out));
  EXPECT_EQ(out[0], 4);
  EXPECT_TRUE(is_missing(out[1]));
  EXPECT_EQ(out[2], -2);
}

TEST(Multilevel, MovesLogarithmsByOneStep) {
  Three out{};
  make_consistent_in_logs(Three{1.5, -0.5, 0}, Three{4, 16, 7}, std::log(8.0), out);
  EXPECT_DOUBLE_EQ(out[0], 8);
  EXPECT_DOUBLE_EQ(out[1], 8);
  EXPECT_EQ(out[2], 7);
}

}  // namespace
}  // namespace aggcast
