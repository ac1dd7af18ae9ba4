// Exponential smoothing, against the fits that tests/peers/ets.R stored from R's forecast::ets.
#include "kernels/math/ets.hpp"

#include <fstream>
#include <map>
#include <sstream>

#include "host/core/numbers.hpp"
#include "host/runtime/thread_pool.hpp"
#include "tests/unit/kernels/harness.hpp"

namespace aggcast::test {
namespace {

using kernels::ets_form;
using kernels::EtsFit;
using kernels::EtsForm;
using kernels::EtsParameters;
using kernels::EtsPart;
using kernels::kEtsForms;
using Values = std::vector<double>;

constexpr std::uint32_t kEveryForm = (1U << kEtsForms) - 1;
const std::map<std::string, int> kCycles = {{"air", 12}, {"gas", 4}};

std::string name_of(int form) {
  const std::vector<std::string> trends = {"N", "A", "Ad", "M", "Md"};
  return "AM"[form / 15] + trends[form % 5] + "NAM"[form / 5 % 3];
}

// By the first three cells, as in `air,ANN,loglik`.
const Values& stored(const std::string& key) {
  static const auto rows = [] {
    std::map<std::string, Values> all;
    std::ifstream file("tests/peers/ets.csv");
    for (std::string line; std::getline(file, line);) {
      std::istringstream numbers(line.substr(line.rfind(',') + 1));
      Values& values = all[line.substr(0, line.rfind(','))];
      for (double value = 0; numbers >> value;) values.push_back(value);
    }
    return all;
  }();
  return rows.at(key);
}

const Values& from_r(const std::string& series, int form, const std::string& key) {
  return stored(series + "," + name_of(form) + "," + key);
}

EtsParameters parameters_from_r(const std::string& series, int form) {
  const Values& all = from_r(series, form, "parameters");
  EtsParameters parameters{all[0], all[1], all[2], all[3], all[4], all[5]};
  std::copy(all.begin() + 6, all.end(), parameters.seasons);
  return parameters;
}

double log_likelihood(const Values& values, int form, const EtsParameters& parameters, int cycle) {
  kernels::EtsFilter filter(ets_form(form), parameters, cycle);
  double squares = 0, logs = 0, seen = 0;
  for (const double value : values) {
    const double mean = filter.advance(value);
    if (is_missing(value)) continue;
    const double unit = ets_form(form).error == EtsPart::multiplicative ? mean : 1;
    squares += std::pow((value - mean) / unit, 2);
    logs += std::log(unit);
    ++seen;
  }
  return -seen / 2 * std::log(squares) - logs;
}

std::vector<EtsFit> fit(const Device& device, const std::vector<Values>& all, std::uint32_t forms,
                        kernels::EtsBatch batch) {
  std::vector<kernels::EtsSeries> series;
  series.reserve(all.size());
  for (const Values& values : all) series.push_back({values.data(), count(values), forms});
  batch.series = series.data();
  batch.count = count(series);
  std::vector<EtsFit> fits(all.size());
  device.run(&kernels::Backend::ets, batch, kernels::EtsResult{fits.data()});
  return fits;
}

Values with_gaps(Values values) {
  for (const int row : {1, 17, 18, 19, 30, count(values) - 2}) values[row] = kMissing;
  return values;
}

TEST(EtsRecursion, HasTheLikelihoodAndAiccOfRAtItsParameters) {
  for (const auto& [series, cycle] : kCycles) {
    const Values& values = stored(series + ",,values");
    for (int form = 0; form < kEtsForms; ++form) {
      SCOPED_TRACE(series + " " + name_of(form));
      const double ours = log_likelihood(values, form, parameters_from_r(series, form), cycle);
      EXPECT_NEAR(ours, from_r(series, form, "loglik")[0], 1e-10);
      EXPECT_NEAR(kernels::ets_aicc(ours, parameter_count(ets_form(form), cycle), count(values)),
                  from_r(series, form, "aicc")[0], 1e-10);
    }
  }
}

TEST(EtsRecursion, HasTheForecastsOfRAtItsParameters) {
  for (const auto& [series, cycle] : kCycles) {
    for (int number = 0; number < kEtsForms; ++number) {
      // In these R's forecasts are not its own recursion's. The next test covers them.
      const EtsForm form = ets_form(number);
      if (form.damped &&
          (form.trend == EtsPart::multiplicative || form.season == EtsPart::multiplicative)) {
        continue;
      }
      kernels::EtsFilter filter(form, parameters_from_r(series, number), cycle);
      for (const double value : stored(series + ",,values")) filter.advance(value);
      Values path = from_r(series, number, "forecasts");
      // Past one year R gives the mean of these, which is not the path without errors.
      if (form.error == EtsPart::multiplicative && form.season == form.error) path.resize(cycle);
      for (const double expected : path) {
        EXPECT_NEAR(filter.advance(kMissing), expected, 1e-11 * expected) << name_of(number);
      }
    }
  }
}

TEST(EtsRecursion, DampsForecastsByTheSumOfThePowersOfPhi) {
  const EtsParameters at{.phi = 0.9, .level = 50, .slope = 1.1, .seasons = {0.7, 1.3, 0.9, 1.1}};
  kernels::EtsFilter added(ets_form(12), at, 4), multiplied(ets_form(14), at, 4);
  for (int h = 1; h <= 9; ++h) {
    const double powers = 9 * (1 - std::pow(0.9, h)), season = at.seasons[(h - 1) % 4];
    EXPECT_NEAR(added.advance(kMissing), (50 + powers * 1.1) * season, 1e-12);
    EXPECT_NEAR(multiplied.advance(kMissing), 50 * std::pow(1.1, powers) * season, 1e-12);
  }
}

using Ets = KernelTest;

TEST_P(Ets, ReachesAtLeastTheLikelihoodOfRInEveryForm) {
  for (const auto& [series, cycle] : kCycles) {
    for (int form = 0; form < kEtsForms; ++form) {
      const EtsFit ours =
          fit(device(), {stored(series + ",,values")}, 1U << form, {.cycle = cycle})[0];
      ASSERT_EQ(ours.form, form);
      EXPECT_GE(ours.log_likelihood, from_r(series, form, "loglik")[0] - 1e-6)
          << series << " " << name_of(form);
    }
  }
}

TEST_P(Ets, ReachesTheBestKnownLikelihoodForTheLogOfAirPassengers) {
  Values values = stored("air,,values");
  for (double& value : values) value = std::log(value);
  // From a search with the initial states solved by least squares. R stops at 110.05.
  EXPECT_GE(fit(device(), {values}, 1U << 6, {.cycle = 12})[0].log_likelihood, 110.598);
}

// Small moves of one parameter or state that stay within the bounds.
std::vector<EtsParameters> neighbours(EtsForm form, const EtsParameters& at, int cycle) {
  std::vector<EtsParameters> all;
  const auto add = [&](const auto& move) {
    EtsParameters moved = at;
    move(moved);
    const bool trend = form.trend != EtsPart::none, season = form.season != EtsPart::none;
    if (moved.alpha < 1e-4 || moved.alpha > 0.9999) return;
    if (trend && (moved.beta < 1e-4 || moved.beta > moved.alpha)) return;
    if (season && (moved.gamma < 1e-4 || moved.gamma > 1 - moved.alpha + 1e-15)) return;
    if (form.damped ? moved.phi < 0.8 || moved.phi > 0.98 : moved.phi != 1) return;
    all.push_back(moved);
  };
  for (const double factor : {0.999, 0.99999, 1.00001, 1.001}) {
    for (const auto member : {&EtsParameters::alpha, &EtsParameters::beta, &EtsParameters::gamma,
                              &EtsParameters::phi, &EtsParameters::level, &EtsParameters::slope}) {
      add([&](EtsParameters& moved) { moved.*member *= factor; });
    }
    for (int j = 1; j < cycle; ++j) {
      add([&](EtsParameters& moved) {
        moved.seasons[j] *= factor;
        moved.seasons[0] += at.seasons[j] - moved.seasons[j];
      });
    }
  }
  return all;
}

TEST_P(Ets, EndsAtAMaximumOfTheScalarRecursionWithAndWithoutGaps) {
  for (const auto& [series, cycle] : kCycles) {
    const std::vector<Values> all = {stored(series + ",,values"),
                                     with_gaps(stored(series + ",,values"))};
    for (int form = 0; form < kEtsForms; ++form) {
      const std::vector<EtsFit> fits = fit(device(), all, 1U << form, {.cycle = cycle});
      for (int i = 0; i < count(all); ++i) {
        SCOPED_TRACE(series + " " + name_of(form) + (i == 0 ? "" : " with gaps"));
        ASSERT_EQ(fits[i].form, form);
        const double best = fits[i].log_likelihood;
        EXPECT_NEAR(log_likelihood(all[i], form, fits[i].parameters, cycle), best, 1e-9);
        for (const EtsParameters& near : neighbours(ets_form(form), fits[i].parameters, cycle)) {
          ASSERT_LT(log_likelihood(all[i], form, near, cycle), best + 1e-6);
        }
      }
    }
  }
}

TEST_P(Ets, ChoosesTheFormWithTheLeastAicc) {
  const Values& values = stored("air,,values");
  std::map<double, int> by_aicc;
  for (int form = 0; form < kEtsForms; ++form) {
    const int k = parameter_count(ets_form(form), 12);
    const double fitted = fit(device(), {values}, 1U << form, {.cycle = 12})[0].log_likelihood;
    by_aicc[-2 * fitted + 2 * k + 2.0 * k * (k + 1) / (count(values) - k - 1)] = form;
  }
  const EtsFit chosen = fit(device(), {values}, kEveryForm, {.cycle = 12})[0];
  EXPECT_EQ(chosen.form, by_aicc.begin()->second);
  EXPECT_EQ(chosen.converged, kEveryForm);
}

Values numbers_of(const EtsFit& fit) {
  const EtsParameters& at = fit.parameters;
  Values numbers = {1.0 * fit.form,
                    1.0 * fit.evaluations,
                    fit.log_likelihood,
                    at.alpha,
                    at.beta,
                    at.gamma,
                    at.phi,
                    at.level,
                    at.slope};
  numbers.insert(numbers.end(), std::begin(at.seasons), std::end(at.seasons));
  return numbers;
}

TEST_P(Ets, GivesAFitTheSameBitsWhateverSharesItsLanes) {
  const Values& air = stored("air,,values");
  std::vector<Values> all;
  for (int rows = 25; rows <= 100; rows += 5) {
    all.emplace_back(air.end() - rows, air.end());
    if (rows % 20 == 0) all.back() = with_gaps(all.back());
    if (rows % 25 == 0) all.back()[rows - 1] *= 1e4;  // its states run wild after its end
  }
  ThreadPool pool(3);
  const auto threaded = open({.workers = pool.workers()});
  for (int form = 0; form < kEtsForms; ++form) {
    const std::vector<EtsFit> together = fit(device(), all, 1U << form, {.cycle = 12});
    const std::vector<EtsFit> shared = fit(*threaded, all, 1U << form, {.cycle = 12});
    for (int i = 0; i < count(all); ++i) {
      const Values alone = numbers_of(fit(device(), {all[i]}, 1U << form, {.cycle = 12})[0]);
      ASSERT_EQ(numbers_of(together[i]), alone) << name_of(form) << " " << i;
      ASSERT_EQ(numbers_of(shared[i]), alone) << name_of(form) << " " << i;
    }
  }
}

TEST_P(Ets, GivesNoFitWhereNoSearchConvergesAndSparesTheOthers) {
  const Values line = {1, 2, 3, 4,  5,  6,
                       7, 8, 9, 10, 11, 12};  // its states alone fit it, in one step
  const auto fits =
      fit(device(), {stored("gas,,values"), line}, 1U << 6, {.cycle = 4, .most_evaluations = 2});
  EXPECT_EQ(fits[0].form, -1);
  EXPECT_EQ(fits[0].converged, 0);
  EXPECT_EQ(fits[1].form, 6);
  EXPECT_TRUE(fits[1].exact);
}

RUN_ON_EVERY_BACKEND(Ets);

}  // namespace
}  // namespace aggcast::test
