// How often `gets` keeps what does not matter, and finds what does. docs/gets.md has the figures.
#include <cstdlib>
#include <iostream>

#include <gtest/gtest.h>

#include "tests/support/experiment.hpp"

namespace aggcast::test {
namespace {

const int kScale = std::getenv("AGGCAST_LONG_SIMULATIONS") != nullptr ? 10 : 1;
constexpr int kRows = 100;

void expect_level_on_noise(int candidates, bool impulses, double level, int runs) {
  const std::string model =
      "gets(level=" + std::to_string(level) + (impulses ? ", impulses=true)" : ")");
  const Selection fit = Experiment(kRows, candidates, runs * kScale).fit(model);
  const auto expect_level = [&](const char* kind, double share) {
    std::cout << model << " of " << candidates << " keeps " << share << " of the " << kind << '\n';
    const double factor = level < 0.01 ? 2 : 1.5;
    EXPECT_LT(share, level * factor) << model << ' ' << kind;
    EXPECT_GT(share, level / factor) << model << ' ' << kind;
  };
  expect_level("terms", share_kept(fit.coefficients(), 0, candidates));
  if (impulses) expect_level("impulses", share_kept(fit.detail("impulses"), 0, kRows));
}

TEST(GetsOnNoise, KeepsItsLevelOfFewCandidates) {
  for (const bool impulses : {false, true}) {
    expect_level_on_noise(26, impulses, 0.001, 4000);
    expect_level_on_noise(26, impulses, 0.01, 1000);
    expect_level_on_noise(26, impulses, 0.05, 300);
  }
}

TEST(GetsOnNoise, KeepsItsLevelOfMoreCandidatesThanRows) {
  for (const bool impulses : {false, true}) {
    expect_level_on_noise(399, impulses, 0.001, 300);
    expect_level_on_noise(399, impulses, 0.01, 300);
    expect_level_on_noise(399, impulses, 0.05, 150);
  }
}

// z[t] = -0.4 z[t - 1] + 0.5 z[t - 12] + noise, on 15 lags and 11 seasonal dummies. `shift` is
// added to the target alone, in two rows.
Experiment autoregression(double shift) {
  constexpr int kLags = 15, kCandidates = 26;
  Experiment experiment(kRows, kCandidates, 2000 * kScale);
  std::vector<double> z(kLags);  // one series runs through all the samples
  experiment.plant([&](double& y, double* x, int row) {
    std::copy_n(z.rbegin(), kLags, x);
    for (int j = kLags; j < kCandidates; ++j) x[j] = row % 12 == j - kLags ? 1 : 0;
    z.push_back(y - 0.4 * x[0] + 0.5 * x[11]);
    y = z.back() + (row == 30 || row == 80 ? shift : 0);
  });
  return experiment;
}

double share_of_two(ArrayView coefficients, int first, int second, const char* kind) {
  const double share =
      (share_kept(coefficients, first, first + 1) + share_kept(coefficients, second, second + 1)) /
      2;
  std::cout << "finds " << share << " of the " << kind << '\n';
  return share;
}

TEST(GetsOnAnAutoregression, FindsTheLags) {
  EXPECT_GT(share_of_two(autoregression(0).fit("gets").coefficients(), 0, 11, "lags"), 0.88);
}

TEST(GetsOnAnAutoregression, FindsTheLagsAndShiftsOfSixDeviations) {
  const Selection fit = autoregression(6).fit("gets(impulses=true)");
  EXPECT_GT(share_of_two(fit.coefficients(), 0, 11, "lags"), 0.88);
  EXPECT_GT(share_of_two(fit.detail("impulses"), 30, 80, "shifts"), 0.975);
}

}  // namespace
}  // namespace aggcast::test
