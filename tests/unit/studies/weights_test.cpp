// What the paper's tables are blind to: the second lag of DGP2's weights, and their timing.
#include <gtest/gtest.h>

#include <cmath>

#include "host/studies/bruggemann_tables.hpp"
#include "host/studies/weight_predictors.hpp"

namespace aggcast::bruggemann {
namespace {

// With w(t - 1) twice, as it is printed, the last would be 0.977.
TEST(WeightsStudy, ProcessesHaveThePapersLargestRoots) {
  EXPECT_NEAR(dgp1().components.largest_root(), 0.527, 0.001);
  EXPECT_NEAR(dgp1().weights.largest_root(), 0.967, 0.001);
  EXPECT_NEAR(dgp2().components.largest_root(), 0.655, 0.001);
  EXPECT_NEAR(dgp2().weights.largest_root(), 0.970, 0.001);
}

TEST(WeightsStudy, SimulationsStartAtTheMeans) {
  // (I - A1 - A2) mean = intercept, by Cramer's rule.
  const double determinant = 0.044 * 0.003 + 0.095 * 0.022;
  EXPECT_NEAR(dgp2().weights.start()[0], (0.050 * 0.003 + 0.095 * 0.008) / determinant, 1e-10);
  EXPECT_NEAR(dgp2().weights.start()[1], (0.022 * 0.050 - 0.044 * 0.008) / determinant, 1e-10);
}

class LongSample : public testing::Test {
 protected:
  static constexpr int kLength = 100'000;

  static std::vector<double> draw(const VarProcess& process) {
    std::vector<double> values(2 * kLength);
    kernels::RandomStream random(1, 2);
    process.simulate(random, 50, kLength, values.data());
    return values;
  }
  static kernels::Matrix matrix(const std::vector<double>& values) {
    return {values.data(), kLength, 2, kLength};
  }

  // What is left by DGP2's equations has its covariance.
  static void expect_dgp2(const std::vector<double>& values) {
    const double *a = values.data(), *b = a + kLength;
    double aa = 0, ab = 0, bb = 0;
    for (int t = 2; t < kLength; ++t) {
      const double u =
          a[t] - 0.050 - 1.043 * a[t - 1] + 0.056 * b[t - 1] + 0.087 * a[t - 2] + 0.039 * b[t - 2];
      const double v =
          b[t] + 0.008 - 0.098 * a[t - 1] - 1.301 * b[t - 1] + 0.076 * a[t - 2] + 0.304 * b[t - 2];
      aa += u * u / kLength;
      ab += u * v / kLength;
      bb += v * v / kLength;
    }
    EXPECT_NEAR(aa / 1.458e-5, 1, 0.025);
    EXPECT_NEAR(ab / -0.859e-5, 1, 0.025);
    EXPECT_NEAR(bb / 1.079e-5, 1, 0.025);
  }

  const std::vector<double> sample = draw(dgp2().weights);
};

TEST_F(LongSample, FollowsBothLagsOfDgp2) { expect_dgp2(sample); }

TEST_F(LongSample, GivesItsProcessBack) {
  const VarProcess fitted = VarProcess::fit(Compute("cpu", 1), matrix(sample), 2).value();
  EXPECT_EQ(fitted.order(), 2);
  expect_dgp2(draw(fitted));
}

TEST_F(LongSample, GivesARandomWalkTheVarianceOfItsChanges) {
  const auto squared_changes = [](const std::vector<double>& values) {
    double sum = 0;
    for (int t = kLength + 1; t < 2 * kLength; ++t) sum += std::pow(values[t] - values[t - 1], 2);
    return sum;
  };
  const VarProcess walk = VarProcess::fit_random_walk(matrix(sample));
  EXPECT_NEAR(walk.largest_root(), 1, 1e-12);
  EXPECT_NEAR(squared_changes(draw(walk)) / squared_changes(sample), 1, 0.025);
}

// Constant components leave the weights as the only source of error. The first weight is 0.25 until
// it jumps to 0.75, `jump` dates past the sample.
Errors errors_with_jump(int jump) {
  constexpr int kLength = 50;
  Samples samples(1, 2, kLength);
  for (int t = 0; t < samples.dates(); ++t) {
    samples.components(0)[t] = 1;
    samples.weights(0)[t] = t < kLength - 1 + jump ? 0.25 : 0.75;
  }
  samples.complete(0);
  Progress progress;
  Task task(progress);
  return forecast_errors(Compute("cpu", 1), samples, task)[0];
}

TEST(WeightsStudy, KnowsTheNextWeightAndNoLaterOne) {
  const Errors next = errors_with_jump(1), later = errors_with_jump(2);
  for (const int criterion : {0, 1}) {
    EXPECT_EQ(next[0][0][criterion], 0.5);
    for (const int predictor : {2, 3}) {
      EXPECT_EQ(next[predictor][0][criterion], 0);
      // The known weight is one of the 51 whose mean is the forecast.
      EXPECT_NEAR(next[predictor][1][criterion], 0.5 - 0.5 / 51, 1e-14);
      EXPECT_EQ(later[predictor][1][criterion], 0.5);
    }
  }
}

}  // namespace
}  // namespace aggcast::bruggemann
