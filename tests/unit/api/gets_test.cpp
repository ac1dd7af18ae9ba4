#include "tests/support/experiment.hpp"
#include "tests/support/refusal.hpp"

namespace aggcast::test {
namespace {

TEST(Gets, SearchesBlocksAboveEightyCandidatesHoweverManyTheRows) {
  EXPECT_EQ(Experiment(300, 80, 1).fit("gets").detail("rounds")(0, 0), 0);
  EXPECT_GT(Experiment(300, 81, 1).fit("gets").detail("rounds")(0, 0), 0);
  EXPECT_EQ(Experiment(300, 81, 1).fit("gets", {1}).detail("rounds")(0, 0), 0);
}

TEST(Gets, SearchesBlocksEarlierIfAsked) {
  const Experiment noise(100, 26, 1);
  EXPECT_EQ(noise.fit("gets(block_from=0.26)").detail("rounds")(0, 0), 0);
  EXPECT_GT(noise.fit("gets(block_from=0.25)").detail("rounds")(0, 0), 0);
  EXPECT_THAT([&] { (void)noise.fit("gets(block_from=0.9)"); }, is_refused_with("0 to 0.8"));
}

TEST(Gets, FindsPlantedVariablesAmongFewOrManyCandidates) {
  for (const int candidates : {26, 399}) {
    Experiment experiment(100, candidates, 100);
    experiment.plant([&](double& y, const double* x, int /*row*/) {
      y += 0.7 * (x[0] - x[1] + x[candidates - 1]);
    });
    const Selection fit = experiment.fit("gets");
    EXPECT_GT(share_kept(fit.coefficients(), 0, 2), 0.97);
    EXPECT_GT(share_kept(fit.coefficients(), candidates - 1, candidates), 0.97);
    EXPECT_LT(share_kept(fit.coefficients(), 2, candidates - 1), 0.01);
    EXPECT_EQ(fit.detail("rounds")(0, 0, 0) > 0, candidates > 80);
  }
}

TEST(Gets, FindsPlantedOutliers) {
  Experiment experiment(100, 26, 200);
  experiment.plant([](double& y, const double* x, int row) {
    y += 0.7 * x[0] + (row == 0 || row == 1 ? 6 : 0) + (row == 99 ? -6 : 0);
  });
  const Selection fit = experiment.fit("gets(impulses=true)");
  EXPECT_GT(share_kept(fit.detail("impulses"), 0, 2), 0.9);
  EXPECT_GT(share_kept(fit.detail("impulses"), 99, 100), 0.9);
  EXPECT_LT(share_kept(fit.detail("impulses"), 2, 99), 0.002);
  EXPECT_GT(share_kept(fit.coefficients(), 0, 1), 0.97);
}

TEST(Gets, RecoversAnIdentityAndNothingElse) {
  for (const int candidates : {10, 200}) {
    Experiment experiment(60, candidates, 5);
    experiment.plant([&](double& y, double* x, int /*row*/) {
      x[3] = x[1] + x[2];  // so that it is dropped as collinear
      y = 1e6 + 2 * x[0] - 3 * x[candidates - 1];
    });
    const Selection fit = experiment.fit("gets(impulses=true)");
    EXPECT_EQ(share_kept(fit.coefficients(), 1, candidates - 1), 0);
    EXPECT_EQ(share_kept(fit.detail("impulses"), 0, 60), 0);
    for (int run = 0; run < 5; ++run) {
      EXPECT_NEAR(fit.coefficients()(0, 0, run), 2, 1e-9);
      EXPECT_NEAR(fit.intercepts()(0, 0, run), 1e6, 1e-9);
    }
  }
}

TEST(Gets, FitsAnyNumberOfRowsAndHoldsTheKeptColumns) {
  for (int rows = 3; rows < 24; ++rows) {
    for (const int kept : {0, rows - 3}) {
      const Selection fit = Experiment(rows, 25, 4).fit("gets(impulses=true, level=0.3)", {kept});
      if (kept > 0) {
        EXPECT_EQ(share_kept(fit.coefficients(), 0, kept), 1) << rows;
      }
      for (int run = 0; run < 4; ++run) EXPECT_GT(fit.rss()(0, 0, run), 1e-20) << rows;
    }
  }
}

TEST(Gets, RefusesBlocks) {
  EXPECT_THAT([] { (void)Experiment(20, 2, 1).fit("gets", {.blocks = {1, 1}}); },
              is_refused_with("blocks"));
}

}  // namespace
}  // namespace aggcast::test
