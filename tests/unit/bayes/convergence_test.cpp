#include "host/models/convergence.hpp"

#include <gtest/gtest.h>

#include "host/core/numbers.hpp"
#include "tests/reference/bayes.hpp"
#include "tests/support/noise.hpp"

namespace aggcast::test {
namespace {

reference::Dense autoregressions(int chains, int draws, double slope) {
  Noise noise(3);
  reference::Dense all(chains, std::vector<double>(draws));
  for (auto& chain : all) {
    double value = 0;
    for (double& draw : chain) draw = value = slope * value + noise();
  }
  return all;
}

Convergence convergence_of(const reference::Dense& chains) {
  std::vector<double> draws;
  for (const auto& chain : chains) draws.insert(draws.end(), chain.begin(), chain.end());
  return ConvergenceTest(count(chains), count(chains[0]))(draws);
}

TEST(Convergence, FollowsItsDefinitionWithOddLengthsAndTies) {
  for (const auto& [chains, draws] : {std::pair(1, 64), {3, 301}, {4, 1030}}) {
    for (const bool has_ties : {false, true}) {
      reference::Dense all = autoregressions(chains, draws, draws > 1000 ? 0.98 : 0.6);
      for (auto& chain : all) {
        for (double& draw : chain)
          draw = has_ties ? std::round(draw) : 1e6 + std::round(draw * 0x1p20) / 0x1p20;
      }
      const Convergence found = convergence_of(all);
      const reference::Mixing expected = reference::mixing_of(all);
      EXPECT_NEAR(found.rhat, expected.rhat, 1e-10);
      EXPECT_NEAR(found.effective_draws, expected.effective_draws, 1e-8);
    }
  }
}

TEST(Convergence, FindsTheEffectiveDrawsOfAnAutoregression) {
  for (const double slope : {0.0, 0.5, 0.9}) {
    const Convergence found = convergence_of(autoregressions(4, 20'000, slope));
    EXPECT_NEAR(found.effective_draws / (80'000 * (1 - slope) / (1 + slope)), 1, 0.1);
    EXPECT_TRUE(found.is_good());
  }
}

TEST(Convergence, SeesChainsThatDifferInPlaceOrInSpread) {
  reference::Dense shifted = autoregressions(4, 1000, 0), stretched = shifted;
  for (double& draw : shifted[2]) draw += 0.5;
  for (double& draw : stretched[2]) draw *= 2;
  EXPECT_GT(convergence_of(shifted).rhat, 1.01);
  EXPECT_GT(convergence_of(stretched).rhat, 1.01);
}

TEST(Convergence, IsUndefinedAndNotGoodForTooFewOrStuckDraws) {
  for (const reference::Dense& chains :
       {reference::Dense{{1, 2, 3}}, {{2, 2, 2, 2, 2, 2}}, {{1, 2, kMissing, 4}}}) {
    EXPECT_TRUE(is_missing(convergence_of(chains).rhat));
    EXPECT_FALSE(convergence_of(chains).is_good());
  }
}

}  // namespace
}  // namespace aggcast::test
