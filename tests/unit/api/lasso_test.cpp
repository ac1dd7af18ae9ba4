#include <algorithm>
#include <cmath>
#include <numeric>

#include <aggcast/aggcast.hpp>

#include "tests/support/noise.hpp"
#include "tests/support/refusal.hpp"

namespace aggcast::test {
namespace {

using Column = std::vector<double>;

double product(const Column& left, const Column& right) {
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
}

void add_to(Column& sum, double factor, const Column& column) {
  for (std::size_t row = 0; row < sum.size(); ++row) sum[row] += factor * column[row];
}

struct Problem {
  // Neighbours have this correlation, and a few of them make the target.
  Problem(int rows, int candidates, double correlation) : y(rows), columns(candidates, y) {
    Noise noise(rows + candidates);
    for (int row = 0; row < rows; ++row) {
      double value = noise();
      for (Column& column : columns) {
        column[row] = value =
            correlation * value + std::sqrt(1 - correlation * correlation) * noise();
      }
      y[row] = 3 + columns[0][row] - 2 * columns[2][row] + columns.back()[row] + noise() / 2;
    }
  }
  Problem(Column target, std::vector<Column> x) : y(std::move(target)), columns(std::move(x)) {}

  [[nodiscard]] Selection fit(const std::string& model, SelectOptions options = {}) const {
    Column x;
    for (const Column& column : columns) x.insert(x.end(), column.begin(), column.end());
    options.diagnostics = true;
    return select(Context(), ArrayView::column_major(x.data(), rows(), candidates()),
                  ArrayView::column_major(y.data(), rows(), 1), model, options);
  }

  [[nodiscard]] int rows() const { return static_cast<int>(y.size()); }
  [[nodiscard]] int candidates() const { return static_cast<int>(columns.size()); }

  // What the intercept and the first `kept` columns leave.
  [[nodiscard]] Column remainder(Column column, int kept) const {
    add_to(column, -std::reduce(column.begin(), column.end()) / rows(), Column(rows(), 1));
    for (int j = 0; j < kept; ++j) {
      const Column direction = remainder(columns[j], j);
      add_to(column, -product(column, direction) / product(direction, direction), direction);
    }
    return column;
  }

  Column y;
  std::vector<Column> columns;
};

// Returns how often a term left the path.
int expect_optimal_path(const Problem& problem, const Selection& fit, int kept = 0) {
  const int n = problem.rows(), candidates = problem.candidates();
  const ArrayView penalties = fit.detail("path_penalties"), path = fit.detail("path_coefficients");
  const Column target = problem.remainder(problem.y, kept);
  int departures = 0, point = 0;
  double lowest = HUGE_VAL;
  for (; point < penalties.rows && !std::isnan(penalties(point, 0)); ++point) {
    Column residual = problem.y;
    int size = 0;
    for (int j = 0; j < candidates; ++j) {
      add_to(residual, -path(point * candidates + j, 0), problem.columns[j]);
    }
    residual = problem.remainder(residual, 0);
    for (int j = 0; j < kept; ++j) EXPECT_NEAR(product(problem.columns[j], residual), 0, 1e-9);
    for (int j = kept; j < candidates; ++j) {
      const Column x = problem.remainder(problem.columns[j], kept);
      const double slope = path(point * candidates + j, 0), penalty = penalties(point, 0);
      const double pull =
          2 * n * product(x, residual) / std::sqrt(product(x, x) * product(target, target));
      if (slope != 0) {
        EXPECT_NEAR(pull, std::copysign(penalty, slope), 1e-8) << point << " " << j;
        ++size;
      } else {
        EXPECT_LE(std::abs(pull), penalty + 1e-8) << point << " " << j;
        departures += point > 0 && path((point - 1) * candidates + j, 0) != 0 ? 1 : 0;
      }
    }
    const double bic = n * std::log(product(residual, residual) / n) + (size + kept) * std::log(n);
    EXPECT_EQ(fit.detail("path_df")(point, 0), size);
    EXPECT_NEAR(fit.detail("path_criteria")(point, 0), bic, 1e-5);
    lowest = std::min(lowest, bic);
  }
  EXPECT_GT(point, 15);
  EXPECT_NEAR(fit.detail("criterion")(0, 0), lowest, 1e-5);
  return departures;
}

TEST(Lasso, SatisfiesTheOptimalityConditionsAlongItsPath) {
  int departures = 0;
  for (const Problem& problem : {Problem(100, 15, 0.5), Problem(60, 40, 0.95),
                                 Problem(100, 399, 0.9), Problem(30, 70, 0.9999)}) {
    for (const int kept : {0, 2}) {
      departures += expect_optimal_path(problem, problem.fit("lasso", {kept}), kept);
    }
    departures += expect_optimal_path(problem, problem.fit("lasso(max_size=1000, min_ratio=1e-4)"));
  }
  EXPECT_GT(departures, 50);
}

TEST(Lasso, StaysOptimalAmongCollinearColumnsAndTies) {
  Problem sums(50, 12, 0.3);
  for (int j = 0; j < 6; ++j) {
    Column sum = sums.columns[j];
    add_to(sum, j % 2 - 0.5, sums.columns[j + 1]);
    sums.columns.push_back(sum);
  }
  expect_optimal_path(sums, sums.fit("lasso"));

  // Every dummy of a balanced design, in groups whose effects are equal.
  Problem dummies(Column(48), std::vector(12, Column(48)));
  for (int row = 0; row < 48; ++row) {
    dummies.columns[row % 12][row] = 1;
    dummies.y[row] = row % 3 + (row < 24 ? 0.5 : -0.5);
  }
  expect_optimal_path(dummies, dummies.fit("lasso"));
}

TEST(Lasso, EndsItsPathAtMaxSize) {
  const Selection fit = Problem(100, 399, 0.9).fit("lasso(max_size=7)");
  const ArrayView sizes = fit.detail("path_df");
  EXPECT_EQ(sizes(0, 0), 0);
  EXPECT_TRUE(std::isnan(sizes(99, 0)));
  for (int point = 0; point < 100; ++point) EXPECT_FALSE(sizes(point, 0) > 7);
}

// The values are glmnet's, whose lambda is in the target's units and over 2n.
TEST(Lasso, PassesOverAConstantColumn) {
  const Problem problem({3, 4, 8, 8, 12, 15},
                        {{1, 2, 3, 4, 5, 6}, {2, 1, 4, 3, 6, 7}, Column(6, 0.1)});
  const Column target = problem.remainder(problem.y, 0);
  const double penalty = 0.5 * 2 * 6 / std::sqrt(product(target, target) / 6);
  const Selection fit = problem.fit("lasso(penalty=" + std::to_string(penalty) + ")");
  EXPECT_NEAR(fit.intercepts()(0, 0), 1.008936, 2e-6);
  EXPECT_NEAR(fit.coefficients()(0, 0), 1.256347, 2e-6);
  EXPECT_NEAR(fit.coefficients()(1, 0), 0.763612, 2e-6);
  EXPECT_EQ(fit.coefficients()(2, 0), 0);
  EXPECT_EQ(fit.detail("path_coefficients")(1, 0), fit.coefficients()(1, 0));
}

TEST(Lasso, EndsThePapersGridAtLeastSquaresUnlessTheDesignIsWide) {
  const Problem narrow(100, 15, 0.5);
  const Selection fit = narrow.fit("lasso(grid=paper)");
  expect_optimal_path(narrow, fit);
  EXPECT_EQ(fit.detail("path_penalties")(0, 0), 10);
  EXPECT_EQ(fit.detail("path_penalties")(20, 0), 0);
  EXPECT_EQ(fit.detail("path_df")(20, 0), 15);
  const Selection wide = Problem(30, 70, 0.9).fit("lasso(grid=paper, max_size=29)");
  EXPECT_EQ(wide.detail("path_penalties")(19, 0), 0.5);
  EXPECT_TRUE(std::isnan(wide.detail("path_penalties")(20, 0)));
}

TEST(Lasso, LeavesAFitEmptyIfNoPenaltyIsLargeEnough) {
  const Selection fit = Problem(100, 15, 0.5).fit("lasso(grid=paper, max_size=1)");
  EXPECT_TRUE(std::isnan(fit.intercepts()(0, 0)));
  ASSERT_EQ(fit.warnings().size(), 1);
  EXPECT_NE(fit.warnings()[0].find("more than max_size"), std::string::npos);
}

// With orthogonal columns of variance 1, both ridge and the lasso shrink each slope on its own.
TEST(Lasso, WeighsEachTermByItsRidgeSlopeAndItsPlaceInItsBlock) {
  const Column slopes = {0.7, -0.5, 0.5, 0.1};  // whose squares sum to 1
  Problem problem(Column(16), std::vector(4, Column(16)));
  for (int j = 0; j < 4; ++j) {
    for (int row = 0; row < 16; ++row) problem.columns[j][row] = (row >> j) % 2 * 2 - 1;
    add_to(problem.y, slopes[j], problem.columns[j]);
  }
  const Selection fit = problem.fit(
      "wladalasso(penalty=0.2, ridge_penalty=0.5, power=2, decay=0.3)", {.blocks = {1, 1, 1, 2}});
  for (int j = 0; j < 4; ++j) {
    const double weight = std::pow(std::exp(0.3 * (j % 3)) * 1.5 / std::abs(slopes[j]), 2);
    const double size = std::max(std::abs(slopes[j]) - 0.2 * weight / 32, 0.0);
    EXPECT_NEAR(fit.coefficients()(j, 0), std::copysign(size, slopes[j]), 1e-13);
  }
  EXPECT_EQ(fit.detail("df")(0, 0), 3);
  EXPECT_EQ(problem.fit("wladalasso").warnings().size(), 1);
}

TEST(Lasso, RefusesKeysThatDoNotGoTogether) {
  const Problem problem(20, 4, 0);
  for (const auto& [model, words] : {std::pair("lasso(penalty=2, max_size=3)", "no meaning"),
                                     {"lasso(grid=paper, penalties=5)", "no meaning"},
                                     {"wladalasso(decay=1, decays=5)", "no meaning"},
                                     {"adalasso(power=11)", "power cannot be 11"}}) {
    EXPECT_THAT([&] { (void)problem.fit(model); }, is_refused_with(words));
  }
  EXPECT_THAT([&] { (void)problem.fit("lasso", {.blocks = {1, 1, 2, 2}}); },
              is_refused_with("blocks"));
}

}  // namespace
}  // namespace aggcast::test
