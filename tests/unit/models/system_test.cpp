// What the systems and ETS give to strategies, which no file shows.
#include <gtest/gtest.h>

#include "host/core/numbers.hpp"
#include "host/plan/executor.hpp"
#include "host/strategies/strategy.hpp"
#include "tests/reference/reference.hpp"
#include "tests/support/noise.hpp"

namespace aggcast::test {
namespace {

constexpr int kRows = 40, kLags = 2, kGap = 17;

// The residuals of the first of some series, which has a gap.
struct Fitted {
  Fitted(const std::string& spec, int size) {
    Noise noise(3);
    panel.rows = kRows;
    for (int j = 0; j < size; ++j) {
      panel.series.push_back({"s" + std::to_string(j)});
      double value = 0;
      for (int row = 0; row < kRows; ++row) panel.values.push_back(value = 0.4 * value + noise());
    }
    panel.values[kGap] = kMissing;
    const SeriesLookup lookup(panel);
    const std::vector<Transform> transforms(size, Transform::none);
    Target target{panel, lookup, transforms, 0};
    for (SeriesId id = 1; id < size; ++id) target.predictors.push_back(id);
    Planner planner({});
    const Node node =
        make_strategy("", parse_models(spec)[0].spec)
            ->plan(planner, {target, 0, {kRows - 1, kRows - 1, {1, 2}}, {}, false, true})
            .total;
    const Compute compute("cpu", 1);
    Progress progress;
    Task task(progress);
    const Results results = execute(compute, panel, planner, {}, task);
    if (const Residuals* given = results.paths[node].residuals(kRows - 1)) errors = *given;
  }

  static bool is_usable(Row row) { return row < kGap || row > kGap + kLags; }

  // By least squares on the lags of the first `size` series.
  [[nodiscard]] reference::LinearFit regression(int size) const {
    reference::Columns x(size * kLags);
    reference::Vector y;
    for (Row row = kLags; row < kRows; ++row) {
      if (!is_usable(row)) continue;
      y.push_back(panel.levels(0)[row]);
      for (int j = 0; j < count(x); ++j)
        x[j].push_back(panel.levels(j / kLags)[row - 1 - j % kLags]);
    }
    return reference::least_squares(x, y);
  }

  PanelData panel;
  Residuals errors;
};

TEST(Systems, GiveDatedResiduals) {
  for (const char* spec :
       {"var(lags=2)", "var(lags=2, multistep=direct)", "bvar(lags=2, tightness=1e6)"}) {
    const Fitted fitted(spec, 3);
    const reference::Vector expected = fitted.regression(3).residuals;
    ASSERT_EQ(fitted.errors.first, kLags) << spec;
    ASSERT_EQ(count(fitted.errors.values), kRows - kLags) << spec;
    for (Row row = kLags, used = 0; row < kRows; ++row) {
      const double error = fitted.errors.values[row - kLags];
      if (Fitted::is_usable(row)) {
        EXPECT_NEAR(error, expected[used++], 1e-10) << spec;
      } else {
        EXPECT_TRUE(is_missing(error)) << spec;
      }
    }
  }
}

TEST(Systems, MatchedResidualsAreAsLargeAsTheAutoregressions) {
  for (const int size : {3, 30}) {
    const Fitted fitted("bvar(lags=2)", size);
    double rss = 0;
    for (const double error : fitted.errors.values) rss += is_missing(error) ? 0 : error * error;
    EXPECT_NEAR(rss / fitted.regression(1).rss(), 1, 1e-10) << size;
  }
}

TEST(Ets, GivesDatedResidualsThatObeyItsRecursion) {
  constexpr int kFirst = 10;
  const Fitted fitted("ets(form=ANN, rows=30)", 1);
  ASSERT_EQ(fitted.errors.first, kFirst);
  ASSERT_EQ(count(fitted.errors.values), kRows - kFirst);
  const auto error = [&](Row row) { return fitted.errors.values[row - kFirst]; };
  const auto predicted = [&](Row row) { return fitted.panel.levels(0)[row] - error(row); };
  const double alpha = (predicted(kFirst + 1) - predicted(kFirst)) / error(kFirst);
  EXPECT_GT(alpha, 0.99e-4);
  EXPECT_TRUE(is_missing(error(kGap)));
  for (Row row = kFirst + 1, before = kFirst; row < kRows; ++row) {
    if (row == kGap) continue;
    EXPECT_NEAR(predicted(row), predicted(before) + alpha * error(before), 1e-12) << row;
    before = row;
  }
}

}  // namespace
}  // namespace aggcast::test
