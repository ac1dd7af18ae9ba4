#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include <aggcast/error.hpp>
#include <aggcast/sample.hpp>

#include "kernels/math/random.hpp"
#include "tests/support/refusal.hpp"

namespace aggcast::test {
namespace {

using Numbers = std::vector<double>;

constexpr int kRows = 200;

Numbers column(ArrayView array, int series = 0, int item = 0) {
  Numbers values(array.rows);
  for (int row = 0; row < array.rows; ++row) values[row] = array(row, series, item);
  return values;
}

ArrayView columns_of(const Numbers& values, int rows = kRows, int items = 1) {
  return ArrayView::column_major(values.data(), rows, std::ssize(values) / rows / items, items);
}

double mean_of(const Numbers& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}

double variance_of(const Numbers& values) {
  const double mean = mean_of(values);
  double sum = 0;
  for (const double value : values) sum += (value - mean) * (value - mean);
  return sum / values.size();
}

// A random walk with steps of deviation 10, in noise of deviation 10 that trebles at row 120.
struct Level {
  explicit Level(int count) {
    kernels::RandomStream random(3, 0);
    for (int i = 0; i < count * kRows; ++i) {
      trend.push_back(i % kRows == 0 ? 5000 : trend.back() + 10 * random.normal());
      values.push_back(trend.back() + (i % kRows < 120 ? 10 : 30) * random.normal());
    }
  }
  Numbers trend, values;
};

class Sample : public testing::Test {
 protected:
  Context context{{.device = "cpu", .threads = 1}};
};

TEST_F(Sample, SmoothsATrendWithinItsBandsAndSeesTheNoiseRise) {
  constexpr int kSeries = 16;
  const Level level(kSeries);
  const Posterior fit = sample(context, columns_of(level.values), "ucsv(draws=2000, burn=1000)");
  const ArrayView mean = fit.smoothed("trend"), deviation = fit.smoothed_deviation("trend");
  const ArrayView noise = fit.smoothed("noise_log_variance");
  Numbers scores, early, late;
  for (int series = 0; series < kSeries; ++series) {
    EXPECT_TRUE(std::isnan(mean(39, series)) && std::isnan(fit.residuals()(39, series)));
    for (int row = 40; row < kRows; ++row) {
      scores.push_back((level.trend[series * kRows + row] - mean(row, series)) /
                       deviation(row, series));
    }
    early.push_back(noise(70, series));
    late.push_back(noise(170, series));
    EXPECT_NEAR(fit.detail("trend")(0, series), mean(kRows - 1, series), 1e-8);
  }
  EXPECT_NEAR(variance_of(scores), 1, 0.2);
  EXPECT_NEAR(mean_of(early), std::log(100), 0.4);
  EXPECT_NEAR(mean_of(late), std::log(900), 0.4);
}

TEST_F(Sample, GivesResidualsThatAreErrorsOneStepAhead) {
  const Level level(1);
  const Posterior fit = sample(context, columns_of(level.values, 120, 1), "ucsv(draws=2000)");
  const Numbers residuals = column(fit.residuals());
  // The steady Kalman filter of the true model has the golden gain.
  double mean = level.values[0], gaps = 0;
  for (int row = 1; row < 120; ++row) {
    const double error = level.values[row] - mean;
    mean += 0.618 * error;
    if (row >= 45) gaps += std::pow(residuals[row] - error, 2) / 75;
  }
  EXPECT_LT(std::sqrt(gaps), 4);  // the errors' own deviation is 16
}

// Where either shock may be next to nothing, plain sweeps stay with one of them for thousands of
// draws.
TEST_F(Sample, MovesVarianceBetweenTrendAndNoise) {
  constexpr int kLength = 100, kCopies = 16;
  kernels::RandomStream random(5, 0);
  Numbers values(kLength);
  for (int t = 0; t < kLength; ++t) values[t] = 2 * std::sin(t * M_PI / 6) + 0.7 * random.normal();
  const Posterior fit = sample(context, ArrayView{values.data(), kLength, kCopies, 1, 0}, "ucsv");
  for (int copy = 0; copy < kCopies; ++copy) {
    EXPECT_GT(fit.detail("trend_log_variance_ess")(0, copy), 100);
  }
}

TEST_F(Sample, FollowsASlopeThatChangesSign) {
  kernels::RandomStream random(4, 0);
  Numbers values(400);
  for (int t = 1; t < 400; ++t)
    values[t] = (t < 200 ? 0.7 : -0.7) * values[t - 1] + random.normal();
  const Posterior fit =
      sample(context, columns_of(values, 400), "tvp(intercept_prior=0.001)", {.horizon = 2});
  const Numbers slope = column(fit.smoothed("slope"));
  EXPECT_TRUE(std::isnan(slope[0]));
  EXPECT_NEAR(mean_of({slope.begin() + 1, slope.begin() + 170}), 0.7, 0.15);
  EXPECT_NEAR(mean_of({slope.begin() + 230, slope.end()}), -0.7, 0.15);
  EXPECT_NEAR(fit.detail("noise_variance")(0, 0), 1, 0.2);
  EXPECT_TRUE(fit.warnings().empty());
}

TEST_F(Sample, GivesPredictiveDrawsWithTheMomentsThatTheParametersImply) {
  const Level level(1);
  const SampleOptions options{.horizon = 4, .keep_draws = true};
  const Posterior ucsv = sample(context, columns_of(level.values), "ucsv(chains=4)", options);
  ASSERT_EQ(ucsv.predictive(4).rows, 32'000);
  for (const int step : {1, 4}) {
    double variance = variance_of(column(ucsv.draws("trend")));
    for (int i = 0; i < 32'000; ++i) {
      const auto ahead = [&](const std::string& path, int by) {
        return std::exp(ucsv.draws(path + "_log_variance")(i, 0) +
                        by * ucsv.draws(path + "_step_variance")(i, 0) / 2) /
               32'000;
      };
      variance += ahead("noise", step);
      for (int by = 1; by <= step; ++by) variance += ahead("trend", by);
    }
    EXPECT_NEAR(variance_of(column(ucsv.predictive(step))) / variance, 1, 0.04);
    EXPECT_NEAR(mean_of(column(ucsv.predictive(step))), ucsv.forecasts()(step - 1, 0), 1);
  }

  const Posterior tvp =
      sample(context, columns_of(level.values), "tvp(chains=4, explosive=keep)", options);
  const auto detail = [&](const char* name) { return tvp.detail(name)(0, 0); };
  const double last = level.values.back() - detail("centre");
  Numbers means = column(tvp.draws("slope"));
  const Numbers intercepts = column(tvp.draws("intercept"));
  for (int i = 0; i < 32'000; ++i) means[i] = detail("centre") + intercepts[i] + means[i] * last;
  EXPECT_NEAR(mean_of(means), tvp.forecasts()(0, 0), 1e-4);
  EXPECT_NEAR(variance_of(column(tvp.predictive(1))) /
                  (variance_of(means) + detail("noise_variance") +
                   detail("intercept_step_variance") + detail("slope_step_variance") * last * last),
              1, 0.04);
}

TEST_F(Sample, LeavesExplosiveDrawsOutOfTheForecastOrClipsThemAll) {
  for (const double growth : {1.0, 1.5}) {
    Numbers values = Level(1).trend;
    for (int t = kRows - 12; t < kRows; ++t) values[t] += std::pow(growth, t - kRows + 30);
    const Posterior fit = sample(context, columns_of(values),
                                 "tvp(draws=300, intercept_prior=1e-4, noise_prior=0.01)",
                                 {.horizon = 3, .keep_draws = true});
    const double share = fit.detail("explosive_share")(0, 0), centre = fit.detail("centre")(0, 0);
    ASSERT_GT(share, 0);
    ASSERT_EQ(share == 1, growth > 1);
    Numbers paths;
    for (int i = 0; i < 300; ++i) {
      const double a = fit.draws("intercept")(i, 0);
      const double b = share == 1 ? 0.99 : fit.draws("slope")(i, 0);
      if (std::abs(b) < 1) paths.push_back(a + b * (a + b * (a + b * (values.back() - centre))));
    }
    EXPECT_NEAR(fit.forecasts()(2, 0) / (centre + mean_of(paths)), 1, 1e-7);
  }
}

TEST_F(Sample, GivesTheSameBitsWhenTheBatchIsCutOrThreadsAreAdded) {
  const Level level(40);
  const Context threaded({.device = "cpu", .threads = 3});
  const ArrayView all = columns_of(level.values, kRows, 20);
  ArrayView last = all;
  last.data += 19 * all.item_stride;
  last.items = 1;
  for (const char* model : {"tvp(draws=9, burn=2, chains=3, evidence=true)",
                            "ucsv(draws=9, burn=2, chains=3, evidence=true, particles=9, "
                            "reduced_draws=5, reduced_burn=1)"}) {
    const Posterior whole = sample(threaded, all, model, {.horizon = 3, .keep_draws = true});
    const Posterior part =
        sample(context, last, model, {.horizon = 2, .keep_draws = true, .first_stream = 19});
    EXPECT_EQ(column(part.predictive(2), 1), column(whole.predictive(2), 1, 19));
    for (const std::string& name : whole.detail_names()) {
      EXPECT_EQ(part.detail(name)(0, 1), whole.detail(name)(0, 1, 19)) << name;
    }
    EXPECT_NE(sample(context, last, model).forecasts()(0, 1), part.forecasts()(0, 1));
    EXPECT_EQ(whole.warnings().size(), 1);
  }
}

TEST_F(Sample, StaysFiniteOnAwkwardSeriesAndNamesThoseItCannotFit) {
  enum : int { kConstant, kLine, kZeros, kOutlier, kGaps, kTiny, kFlatEnd, kShort, kSeries };
  Numbers values = Level(kSeries).values;
  const auto at = [&](int series, int row) -> double& { return values[series * kRows + row]; };
  for (int row = 0; row < kRows; ++row) {
    at(kConstant, row) = 0.1;
    at(kLine, row) = 0.1 * row;
    at(kZeros, row) = row % 12 == 0 ? row : 0;
    at(kTiny, row) *= 1e-90;
    if (row % 7 < 2) at(kGaps, row) = NAN;
    if (row > 60) at(kFlatEnd, row) = at(kFlatEnd, 60);
    if (row < kRows - 4) at(kShort, row) = NAN;
  }
  at(kOutlier, 100) = 1e12;
  for (const char* model :
       {"tvp(draws=500, evidence=true)", "ucsv(draws=500, volatility=single_site)",
        "ucsv(draws=500, evidence=true, particles=200, reduced_burn=100, "
        "reduced_draws=100)"}) {
    SCOPED_TRACE(model);
    const Posterior fit = sample(context, columns_of(values), model, {.keep_draws = true});
    EXPECT_EQ(fit.forecasts()(0, kConstant), 0.1);
    EXPECT_EQ(fit.predictive(1)(7, kConstant), 0.1);
    for (int series = kLine; series < kShort; ++series) {
      EXPECT_TRUE(std::isfinite(mean_of(column(fit.predictive(1), series)))) << series;
      for (const std::string& name : fit.detail_names()) {
        EXPECT_TRUE(std::isfinite(fit.detail(name)(0, series))) << name << " of " << series;
      }
    }
    EXPECT_NEAR(fit.forecasts()(0, kLine), 19.9, 1.5);
    EXPECT_NEAR(fit.forecasts()(0, kFlatEnd), at(kFlatEnd, 60), 3);
    EXPECT_TRUE(std::isnan(fit.forecasts()(0, kShort)));
    EXPECT_THAT(fit.warnings()[0], testing::ContainsRegex("fewer than the .* left out: column 7"));
  }
}

TEST_F(Sample, RefusesWhatItCannotDo) {
  Numbers values = Level(2).values;
  const auto refuses = [&](const char* model, SampleOptions options, const char* message) {
    EXPECT_THAT([&] { static_cast<void>(sample(context, columns_of(values), model, options)); },
                is_refused_with(message));
  };
  refuses("boost", {}, "boost is not a Gibbs sampler");
  refuses("tvp(draws=[1, 2])", {}, "is several models");
  refuses("tvp(5)", {}, "takes key=value");
  refuses("ucsv(noise_prior=1e-30)", {}, "noise_prior cannot be 1e-30");
  refuses("ucsv(draws=1000000, chains=100)", {}, "too many");
  refuses("tvp", {.horizon = 0}, "horizon is 0");
  const Posterior fit = sample(context, columns_of(values), "tvp(draws=5, burn=0)");
  EXPECT_THAT([&] { static_cast<void>(fit.draws("slope")); }, is_refused_with("keep_draws"));
  EXPECT_THAT([&] { static_cast<void>(fit.smoothed("trend")); }, is_refused_with("unknown state"));
  values[kRows - 1] = values.back() = NAN;
  refuses("tvp", {}, "no series can be fitted: column 0 lacks its last value");
  values[kRows + 3] = INFINITY;
  refuses("tvp", {}, "y is inf in row 3 of column 1");

  const Context stopping({.device = "cpu", .progress = [](double done) { return done < 0.1; }});
  EXPECT_THROW(static_cast<void>(sample(stopping, columns_of(Level(1).values), "ucsv")), Cancelled);
}

}  // namespace
}  // namespace aggcast::test
