// The samplers' elementary functions and random numbers.
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <map>
#include <numbers>

#include "kernels/math/gibbs_mixture.hpp"
#include "kernels/math/pack_random.hpp"

namespace aggcast::kernels {
namespace {

using P = ScalarPack;
constexpr int kDraws = 200'000;

PackRandom<P> seeded(std::uint64_t stream) {
  PackRandom<P> random;
  random.seed(0, stream);
  return random;
}

// Kolmogorov's statistic, which exceeds 1.95 once in a thousand samples.
double distance(const std::function<double()>& draw, const std::function<double(double)>& cdf) {
  std::vector<double> draws(kDraws);
  std::ranges::generate(draws, draw);
  std::ranges::sort(draws);
  double largest = 0;
  for (int i = 0; i < kDraws; ++i) {
    largest = std::max(largest, std::abs(cdf(draws[i]) - (i + 0.5) / kDraws));
  }
  return largest * std::sqrt(kDraws);
}

double normal_cdf(double x) { return std::erfc(-x / std::numbers::sqrt2) / 2; }

TEST(PackFunctions, AreAccurateToSinglePrecision) {
  for (int i = -40'000; i <= 40'000; ++i) {
    const float x = i / 1000.0F, y = std::exp(2 * x);
    ASSERT_NEAR(exponential<P>(x) / std::exp(double{x}), 1, 3e-7 + 1e-7 * std::abs(x)) << x;
    ASSERT_NEAR(logarithm<P>(y), std::log(double{y}), 4e-7 * std::abs(std::log(double{y}))) << y;
  }
  EXPECT_EQ(exponential<P>(1e9), exponential<P>(40));
}

TEST(PackRandom, GivesIndependentNormals) {
  PackRandom<P> random = seeded(1);
  for (const double angle : {0.0, 0.4, std::numbers::pi / 4, std::numbers::pi / 2, 2.3}) {
    const auto projection = [&] {
      const auto [first, second] = random.normals();
      return first * std::cos(angle) + second * std::sin(angle);
    };
    EXPECT_LT(distance(projection, normal_cdf), 1.95) << angle;
  }
  const auto across_forks = [&] {
    const double first = random.fork().normals().first;
    return (first + random.fork().normals().first) / std::numbers::sqrt2;
  };
  EXPECT_LT(distance(across_forks, normal_cdf), 1.95);
}

TEST(PackRandom, GivesGammas) {
  PackRandom<P> random = seeded(2);
  for (const int shape : {1, 3, 55}) {
    const auto erlang = [&](double x) {
      double term = std::exp(-x), above = 0;
      for (int k = 1; k <= shape; term *= x / k++) above += term;
      return 1 - above;
    };
    EXPECT_LT(distance([&] { return random.gamma(shape); }, erlang), 1.95) << shape;
  }
}

TEST(Mixture, HasTheMomentsOfALogChiSquare) {
  double total = 0, mean = 0, square = 0;
  for (int j = 0; j < kMixtureComponents; ++j) {
    const MixtureComponent one = mixture_component(j);
    total += one.probability;
    mean += one.probability * one.mean;
    square += one.probability * (one.variance + one.mean * one.mean);
  }
  EXPECT_NEAR(total, 1, 1e-12);
  EXPECT_NEAR(mean, -std::numbers::egamma - std::numbers::ln2, 1e-4);
  EXPECT_NEAR(square - mean * mean, std::numbers::pi * std::numbers::pi / 2, 2e-3);
}

TEST(Mixture, DrawsEachComponentWithItsPosteriorProbability) {
  constexpr int kGrid = 20'000;
  for (const float error : {-90.0F, -23.0F, -9.0F, -2.0F, 0.0F, 1.7F, 4.0F, 12.0F, 60.0F}) {
    std::map<float, double> shares;
    for (int i = 0; i < kGrid; ++i) {
      shares[draw_component<P>(error, (i + 0.5F) / kGrid).mean] += 1.0 / kGrid;
    }
    const auto weight = [&](int j) {
      const auto [probability, mean, variance] = mixture_component(j);
      return probability * std::exp(-std::pow(error - mean, 2) / variance / 2) /
             std::sqrt(variance);
    };
    double total = 0;
    for (int j = 0; j < kMixtureComponents; ++j) total += weight(j);
    for (int j = 0; j < kMixtureComponents; ++j) {
      EXPECT_NEAR(shares[mixture_component(j).mean], weight(j) / total, 1e-4) << error;
    }
  }
}

}  // namespace
}  // namespace aggcast::kernels
