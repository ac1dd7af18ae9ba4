#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <span>

#include <aggcast/error.hpp>

#include "host/core/numbers.hpp"
#include "kernels/math/random.hpp"
#include "tests/support/noise.hpp"
#include "tests/unit/kernels/search_harness.hpp"

namespace aggcast::test {
namespace {

using kernels::SearchMethod;
using testing::ElementsAre;
using testing::IsEmpty;

// A plain fit, and one with two kept terms, a mask and rows before its anchor.
Problems two_fits(int columns) {
  Problems problems{Data::simulate(60, columns, 5)};
  problems.add_fit(problems.add_design(0, columns), 0, 55, 1);
  kernels::Regression& fit = problems.add_fit(problems.add_design(0, columns, 1, 2), 7, 56, 2);
  fit.mask = problems.add_mask({9, 30, 31});
  fit.anchor = 16;
  return problems;
}

// Every third column is the sum of the two before it, but for some noise.
Problems with_sums(int columns, double noise_size) {
  Problems problems{Data::simulate(80, columns, 2)};
  Noise noise(9);
  for (int column = 3; column < columns; column += 3) {
    for (int row = 0; row < 80; ++row) {
      Data& data = problems.data;
      data.at(row, column) =
          data.at(row, column - 1) + data.at(row, column - 2) + noise_size * noise();
    }
  }
  problems.add_fit(problems.add_design(1, columns), 0, 77, 1);
  return problems;
}

class Search : public KernelTest {
 protected:
  void expect_naive_walk(const SearchRequest& request,
                         const std::function<reference::Real(int)>& temperature, int columns = 9) {
    const Problems problems = two_fits(columns);
    const auto results = run_search(device(), problems, request);
    for (int fit = 0; fit < count(results); ++fit) {
      const auto words = [&](int step) {
        const kernels::RandomWords drawn = kernels::philox(request.plan.stream, 0, step);
        return std::array{drawn.a, drawn.b, drawn.c};
      };
      const auto swaps = [&](int step) { return step % 256 >= 256 * (1 - request.plan.swaps); };
      const reference::SubsetProblem problem = request.naive(problems, fit);
      const auto expected = reference::walk(
          problem, {static_cast<int>(request.plan.steps),
                    static_cast<int>(request.settings.patience), words, swaps, temperature});
      ASSERT_GT(expected.accepted, 20);
      EXPECT_EQ(results[fit].accepted, expected.accepted);
      EXPECT_EQ(results[fit].evaluations, expected.evaluations);
      EXPECT_NEAR(
          results[fit].criteria[0],
          std::ranges::min(expected.visited, {}, &reference::RankedSubset::criterion).criterion,
          1e-10);
      if (!temperature)
        expect_averages(results[fit], problem, Sample(problems, fit),
                        std::span(expected.visited).subspan(60));
    }
  }

  static void expect_averages(const Searched& actual, const reference::SubsetProblem& problem,
                              const Sample& sample,
                              std::span<const reference::RankedSubset> visited) {
    const reference::Real share = 1.0L / visited.size(), shrink = 1 / (1 + 1.0L / problem.y.size());
    reference::Vector inclusion(problem.x.size()), average(problem.x.size() + 2);
    const auto add_equation = [&](const reference::LinearFit& fit, reference::Real weight) {
      reference::Vector numbers = {fit.predict(sample.x_at_forecast_row), fit.intercept};
      numbers.insert(numbers.end(), fit.coefficients.begin(), fit.coefficients.end());
      reference::add(average, weight, numbers);
    };
    add_equation(problem.fit({}), 1 - shrink);
    for (const reference::RankedSubset& subset : visited) {
      for (const int member : subset.members) inclusion[member] += share;
      add_equation(problem.fit(subset.members), shrink * share);
    }
    for (int i = 0; i < count(inclusion); ++i)
      EXPECT_NEAR(actual.inclusion[i], inclusion[i], 1e-12);
    for (int i = 0; i < count(average); ++i) EXPECT_NEAR(actual.average[i], average[i], 1e-10) << i;
  }

  void expect_true_criteria(const Problems& problems, const SearchRequest& request,
                            double tolerance) {
    const Searched found = run_search(device(), problems, request)[0];
    ASSERT_EQ(count(found.criteria), request.settings.ranks);
    for (int rank = 0; rank < count(found.criteria); ++rank) {
      EXPECT_NEAR(found.criteria[rank], request.naive(problems, 0).criterion(found.members[rank]),
                  tolerance);
    }
  }
};

TEST_P(Search, AnnealsStepForStepAsThePaperDoes) {
  SearchRequest request(SearchMethod::anneal);
  request.settings = {.polish = false, .patience = 40, .log_cooling = true};
  request.plan.first_temperature = 10;
  request.plan.swaps = 0;
  expect_naive_walk(request, [](int step) { return 10 / std::log(step + 2.0L); });
}

TEST_P(Search, AnnealsStepForStepWithSwapsAndTheExtendedBic) {
  SearchRequest request(SearchMethod::anneal);
  request.settings.polish = false;
  request.plan.gamma = 0.5;
  request.plan.max_size = 4;
  expect_naive_walk(request,
                    [](int step) { return 3 * std::pow(1 / 3.0L, (step - step % 256) / 600.0L); });
}

// The CPU takes another way for each number of registers that the members fill.
TEST_P(Search, AnnealsStepForStepFromNoMemberToDozens) {
  SearchRequest request(SearchMethod::anneal);
  request.settings.polish = false;
  request.plan.penalty = -6;
  request.plan.max_size = 36;
  request.plan.steps = 300;
  request.plan.last_temperature = request.plan.first_temperature;
  expect_naive_walk(request, [](int /*step*/) { return 3; }, 40);
  EXPECT_GT(run_search(device(), two_fits(40), request)[0].members[0].size(), 32U);
}

TEST_P(Search, SamplesAndAveragesStepForStepAsMc3Does) {
  SearchRequest request(SearchMethod::mc3);
  request.settings.polish = false;
  request.settings.burn = 0.1;
  for (const double gamma : {0.0, 1.0}) {
    request.plan.gamma = gamma;
    expect_naive_walk(request, {});
  }
}

TEST_P(Search, FindsTheOptimumOfAFullEnumeration) {
  const Problems problems = two_fits(10);
  for (int fit = 0; fit < 2; ++fit) {
    const auto best =
        enumerate_subsets(SearchRequest(SearchMethod::anneal).naive(problems, fit))[0];
    ASSERT_GE(best.members.size(), 1U);
    for (const SearchMethod method : kRandomSearches) {
      for (const bool polish : {false, true}) {
        SearchRequest request(method);
        request.settings.polish = polish;
        request.settings.flips = polish ? 3 : 1;
        request.plan.steps *= polish ? 1 : 2;
        const Searched found = run_search(device(), problems, request)[fit];
        EXPECT_EQ(found.members[0], best.members) << static_cast<int>(method) << polish;
        EXPECT_NEAR(found.criteria[0], best.criterion, 1e-10);
      }
    }
  }
}

TEST_P(Search, PolishesUntilNoAddDropOrSwapHelps) {
  Problems problems{Data::simulate(70, 21, 8)};
  problems.add_fit(problems.add_design(0, 21, 2), 1, 66, 1);
  SearchRequest request(SearchMethod::anneal);
  request.plan.steps = 20;
  request.plan.first_temperature = request.plan.last_temperature = 100;
  const Searched found = run_search(device(), problems, request)[0];
  const reference::SubsetProblem problem = request.naive(problems, 0);
  for (int leaving = -1; leaving < count(found.members[0]); ++leaving) {
    for (int entering = -1; entering < 42; ++entering) {
      std::vector<int> members = found.members[0];
      if (leaving >= 0) members.erase(members.begin() + leaving);
      if (entering >= 0) members.push_back(entering);
      EXPECT_GT(problem.criterion(members), found.criteria[0] - 1e-9) << leaving << ' ' << entering;
    }
  }
}

TEST_P(Search, DoesNotDriftAmongNearSums) {
  for (const SearchMethod method : kRandomSearches) {
    SearchRequest request(method);
    request.settings = {.method = method, .ranks = 12, .polish = false, .population = 20};
    request.plan.penalty = 0.1;
    request.plan.max_size = 12;
    request.plan.steps *= 4;
    // The Gram matrix's own rounding, over a pivot of 1e-7, allows no better.
    expect_true_criteria(with_sums(16, 1e-3), request, 1e-6);
  }
}

TEST_P(Search, NeverHoldsATotalBesideAllItsParts) {
  for (const SearchMethod method : kRandomSearches) {
    SearchRequest request(method);
    request.plan.penalty = 0;
    request.plan.max_size = 9;
    request.settings.ranks = 2;
    expect_true_criteria(with_sums(10, 0), request, 1e-9);
  }
}

TEST_P(Search, TakesTheSmallestExactFitAndNothingForAConstant) {
  Problems problems{Data::simulate(40, 9, 3)};
  for (int row = 0; row < 40; ++row) {
    problems.data.at(row, 0) = 1e6 + problems.data.at(row, 3) - 2 * problems.data.at(row, 6);
    problems.data.at(row, 8) = 0.1;
  }
  const int design = problems.add_design(1, 9);
  problems.add_fit(design, 0, 39, 0);
  problems.add_fit(design, 0, 39, 0).target = 8;
  for (const SearchMethod method : kRandomSearches) {
    const auto results = run_search(device(), problems, SearchRequest(method));
    EXPECT_THAT(results[0].members[0], ElementsAre(2, 5));
    EXPECT_THAT(results[1].members, ElementsAre(IsEmpty()));
  }
}

TEST_P(Search, ReportsThatNoStringWasFeasible) {
  SearchRequest request(SearchMethod::genetic);
  request.settings.polish = false;
  request.plan.density = 1;
  EXPECT_THAT(run_search(device(), two_fits(10), request)[0].criteria, IsEmpty());
}

TEST_P(Search, GivesAChainTheSameBitsAloneAndInABatch) {
  for (const SearchMethod method : kRandomSearches) {
    Problems problems = two_fits(12);
    problems.add_fit(0, 0, 57, 1);
    const auto together = run_search(device(), problems, SearchRequest(method));
    for (int fit = 0; const kernels::Regression& regression : std::vector(problems.fits)) {
      problems.fits = {regression};
      EXPECT_EQ(run_search(device(), problems, SearchRequest(method))[0], together[fit++]);
    }
  }
}

TEST_P(Search, CountsItsTicksAndKeepsItsBestOnlyIfAsked) {
  Problems problems = two_fits(10);
  std::int64_t ticks = 0;
  problems.monitor = {&ticks, [](void* total, std::int64_t more) {
                        *static_cast<std::int64_t*>(total) += more;
                        return true;
                      }};
  SearchRequest request(SearchMethod::anneal);
  const auto whole = run_search(device(), problems, request);
  EXPECT_EQ(ticks, 2 * kernels::kTicksPerChain);
  EXPECT_FALSE(whole[0].cut_short);

  problems.monitor.advance = [](void* /*state*/, std::int64_t /*more*/) { return false; };
  request.plan.steps = INT64_MAX / 2;
  request.plan.first_temperature = request.plan.last_temperature = 0.3;
  EXPECT_THROW(run_search(device(), problems, request), Cancelled);
  request.keeps_best = true;
  for (const Searched& found : run_search(device(), problems, request)) {
    EXPECT_TRUE(found.cut_short);
    EXPECT_LT(found.criteria[0], 0);
  }
}

TEST_P(Search, KeepsATrueBestWhenStoppedWithinAWideGramMatrix) {
  Problems problems{Data::simulate(60, 600, 5)};
  problems.add_fit(problems.add_design(0, 600), 0, 55, 1);
  problems.monitor.advance = [](void* /*state*/, std::int64_t /*more*/) { return false; };
  SearchRequest request(SearchMethod::anneal);
  request.keeps_best = request.plan.leads = true;
  request.plan.max_size = 3;
  expect_true_criteria(problems, request, 1e-9);
}

RUN_ON_EVERY_BACKEND(Search);

}  // namespace
}  // namespace aggcast::test
