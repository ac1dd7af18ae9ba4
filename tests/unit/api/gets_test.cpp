#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include <aggcast/aggcast.hpp>

#include "tests/support/refusal.hpp"

namespace aggcast::test {
namespace {

// Independent standard normal columns, and a target that is one more. The normality test would
// notice `Noise`.
class Experiment {
 public:
  Experiment(int rows, int candidates, int runs)
      : rows_(rows),
        candidates_(candidates),
        runs_(runs),
        x_(rows * candidates * runs),
        y_(rows * runs) {
    std::mt19937_64 engine(rows + candidates);
    const auto uniform = [&] { return (static_cast<double>(engine() >> 11U) + 0.5) * 0x1p-53; };
    const auto normal = [&] {
      const double radius = std::sqrt(-2 * std::log(uniform()));
      return radius * std::cos(2 * std::numbers::pi * uniform());
    };
    std::ranges::generate(x_, normal);
    std::ranges::generate(y_, normal);
  }

  // `change(y, x, row)`, where x points to the row's candidates.
  template <class Change>
  void plant(Change change) {
    for (int i = 0; i < rows_ * runs_; ++i) change(y_[i], &x_[i * candidates_], i % rows_);
  }

  [[nodiscard]] Selection fit(const std::string& model, const SelectOptions& options = {}) const {
    return select(Context(), ArrayView::row_major(x_.data(), rows_, candidates_, runs_),
                  ArrayView::row_major(y_.data(), rows_, 1, runs_), model, options);
  }

 private:
  int rows_, candidates_, runs_;
  std::vector<double> x_, y_;
};

// Of the coefficients in [first, end), over all runs.
double share_kept(ArrayView coefficients, int first, int end) {
  double kept = 0;
  for (int run = 0; run < coefficients.items; ++run) {
    for (int j = first; j < end; ++j) kept += coefficients(j, 0, run) != 0 ? 1 : 0;
  }
  return kept / (end - first) / coefficients.items;
}

TEST(Gets, KeepsFalseVariablesAtAboutItsLevel) {
  const Experiment noise(100, 26, 2000);
  const auto share = [&](const char* model) {
    return share_kept(noise.fit(model).coefficients(), 0, 26);
  };
  EXPECT_NEAR(share("gets(level=0.05)"), 0.05, 0.005);
  EXPECT_NEAR(share("gets(level=0.01, diagnostic_level=0)"), 0.01, 0.004);
  EXPECT_NEAR(share("gets(diagnostic_level=0)"), 0.001, 0.0006);
  // A diagnostic that fails by chance holds a few more back, in about one fit in forty.
  EXPECT_LT(share("gets"), 0.005);
}

TEST(Gets, KeepsFalseVariablesAndImpulsesAtAboutItsLevelInBlocksOrWarns) {
  const Selection wide = Experiment(100, 399, 200).fit("gets");
  EXPECT_NEAR(share_kept(wide.coefficients(), 0, 399), 0.001, 0.0006);
  const Selection saturated = Experiment(100, 26, 400).fit("gets(impulses=true, level=0.01)");
  EXPECT_NEAR(share_kept(saturated.detail("impulses"), 0, 100), 0.01, 0.004);
  const auto is_loose = testing::Contains(testing::HasSubstr("loose"));
  EXPECT_THAT(wide.warnings(), testing::Not(is_loose));
  EXPECT_THAT(Experiment(100, 399, 1).fit("gets(level=0.01)").warnings(), is_loose);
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
