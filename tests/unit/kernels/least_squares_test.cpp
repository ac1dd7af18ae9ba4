#include <cmath>
#include <sstream>

#include "host/core/numbers.hpp"
#include "tests/support/files.hpp"
#include "tests/unit/kernels/harness.hpp"

namespace aggcast::test {
namespace {

class LeastSquares : public KernelTest {
 protected:
  void expect_reference(const Problems& problems, double tolerance = 1e-11) {
    const auto results = run_least_squares(device(), problems);
    for (int fit = 0; fit < count(results); ++fit) {
      SCOPED_TRACE(testing::Message() << "fit " << fit);
      const Sample sample(problems, fit);
      ASSERT_EQ(results[fit].dependent, kernels::kFullRank);
      expect_equation(results[fit].equation, reference::least_squares(sample.x, sample.y), sample,
                      tolerance);
      for (int size = 0; size <= count(sample.x); ++size) {
        const reference::Columns first(sample.x.begin(), sample.x.begin() + size);
        EXPECT_NEAR(results[fit].nested_rss[size], reference::least_squares(first, sample.y).rss(),
                    tolerance * results[fit].nested_rss[0]);
      }
    }
  }

  // A GPU must hand an ill-conditioned fit back, and there is then nothing more to check.
  bool handed_back(const Problems& problems) {
    if (!device().is_gpu()) return false;
    EXPECT_EQ(run_least_squares(device(), problems)[0].dependent, kernels::kNeedsPivoting);
    return true;
  }

  void expect_certified_digits(const std::string& path, int powers, double digits);
};

TEST_P(LeastSquares, MatchesTheReferenceOnExpandingRollingAndMaskedWindows) {
  Problems problems{Data::simulate(120, 12, 1)};
  const int mask = problems.add_mask({20, 21, 77});
  for (const int design : {problems.add_design(0, 0), problems.add_design(0, 1, 4),
                           problems.add_design(0, 3, 3), problems.add_design(0, 12, 3)}) {
    for (const int lead : {1, 2}) {
      problems.add_fit(design, 3, 100, lead);
      problems.add_fit(design, 3, 110, lead).target = 2;
      problems.add_fit(design, 9, 105, lead).anchor = 16;
      problems.add_fit(design, 3, 110, lead).mask = mask;
    }
  }
  expect_reference(problems);
}

TEST_P(LeastSquares, LosesNothingToLargeMeansOrExtremeUnits) {
  Problems problems{Data::simulate(60, 4, 2)};
  for (int row = 0; row < 60; ++row) {
    problems.data.at(row, 1) += 1e7;
    problems.data.at(row, 2) *= 1e-20;
    problems.data.at(row, 3) *= 1e20;
  }
  problems.add_fit(problems.add_design(0, 4, 2), 1, 58, 1);
  expect_reference(problems);
}

TEST_P(LeastSquares, StaysAccurateOnTheLagsOfATrendingLevel) {
  Problems problems{Data::simulate(400, 1, 3)};
  for (int row = 1; row < 400; ++row) problems.data.at(row, 0) += problems.data.at(row - 1, 0) + 50;
  const int design = problems.add_design(0, 1, 6), mask = problems.add_mask({20, 21, 77});
  problems.add_fit(design, 5, 398, 1);
  for (int last = 60; last < 380; last += 7) {
    for (const int lead : {1, 12}) {
      problems.add_fit(design, 5, last, lead);
      problems.add_fit(design, 5, last, lead).mask = mask;
      problems.add_fit(design, 9, last, lead).anchor = 32;
    }
  }
  if (!handed_back(problems)) expect_reference(problems, 1e-10);
}

// From R's lm.
TEST_P(LeastSquares, NamesADependentTermAndStillForecasts) {
  Problems problems{Data::of_columns({{3, 4, 8, 8, 12, 15, kMissing},
                                      {1, 2, 3, 4, 5, 6, 7},
                                      {2, 1, 4, 3, 6, 7, 6},
                                      {3, 3, 7, 7, 11, 13, 13}})};
  problems.add_fit(problems.add_design(1, 4), 0, 5, 0).forecast_row = 6;
  if (handed_back(problems)) return;
  const Regressed result = run_least_squares(device(), problems)[0];
  EXPECT_EQ(result.dependent, 2);
  EXPECT_EQ(result.equation.coefficients[2], 0);
  EXPECT_NEAR(result.equation.forecast, 15.194030, 1e-6);
  EXPECT_NEAR(result.equation.rss, 0.507463, 1e-6);
}

TEST_P(LeastSquares, TakesRoundOffForAConstant) {
  Problems problems{Data::simulate(30, 3, 4)};
  for (int row = 0; row < 30; ++row) problems.data.at(row, 1) = 0.1 * (row + 1) - 0.1 * row;
  problems.add_fit(problems.add_design(1, 3), 0, 28, 1);
  if (handed_back(problems)) return;
  const Regressed result = run_least_squares(device(), problems)[0];
  const Sample sample(problems, 0);
  EXPECT_EQ(result.dependent, 0);
  expect_equation(result.equation, reference::least_squares(sample.x, sample.y), sample, 1e-11);
}

// With `powers` above 0 the regressors are the powers of the file's single x.
void LeastSquares::expect_certified_digits(const std::string& path, int powers, double digits) {
  std::vector<double> certified;
  std::vector<std::vector<double>> columns;
  std::istringstream file(read_text(path));
  int data_headings = 0;  // the first describes the data, the second starts them
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line);
    std::string word;
    double value = 0;
    if (data_headings == 2) {
      for (std::size_t j = 0; words >> value; ++j) {
        columns.resize(std::max(columns.size(), j + 1));
        columns[j].push_back(value);
      }
    } else if (words >> word) {
      if (word == "Data:") ++data_headings;
      if (word == "B" + std::to_string(certified.size()) && words >> value) {
        certified.push_back(value);
      }
    }
  }
  for (int power = 2; power <= powers; ++power) {
    columns.push_back(columns[1]);
    for (double& value : columns.back()) value = std::pow(value, power);
  }
  ASSERT_EQ(certified.size(), columns.size());

  Problems problems{Data::of_columns(columns)};
  problems.add_fit(problems.add_design(1, count(columns)), 0, problems.data.rows - 1, 0);
  const Regressed result = run_least_squares(device(), problems)[0];
  if (device().is_gpu() && result.dependent == kernels::kNeedsPivoting) return;
  ASSERT_EQ(result.dependent, kernels::kFullRank);
  double fewest = 16;
  for (int j = 0; j < count(certified); ++j) {
    const double estimate =
        j == 0 ? result.equation.intercept : result.equation.coefficients[j - 1];
    fewest = std::min(fewest, -std::log10(std::abs(estimate / certified[j] - 1)));
  }
  RecordProperty(std::filesystem::path(path).stem(), std::to_string(fewest));
  EXPECT_GE(fewest, digits) << path;
}

TEST_P(LeastSquares, HasNistsCertifiedDigits) {
  const std::string folder = shared_data("nist/");
  SKIP_WITHOUT(folder);
  expect_certified_digits(folder + "Longley.dat", 0, 10);
  expect_certified_digits(folder + "Filip.dat", 10, 7);
  expect_certified_digits(folder + "Wampler5.dat", 5, 6);
}

RUN_ON_EVERY_BACKEND(LeastSquares);

}  // namespace
}  // namespace aggcast::test
