// What every registered model promises, under every strategy and treatment of the data. A new
// model, key or strategy is covered by being registered.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "host/core/names.hpp"
#include "host/core/numbers.hpp"
#include "host/models/model.hpp"
#include "tests/contract/economy.hpp"

namespace aggcast::test {
namespace {

struct Conditions {
  std::string name;
  bool gaps;
  std::optional<int> window;
  std::string fill;
};

void PrintTo(const Conditions& conditions, std::ostream* out) { *out << conditions.name; }

const std::vector<Conditions> kConditions = {{"expanding", false},
                                             {"rolling", false, 45},
                                             {"gaps", true},
                                             {"filled", true, std::nullopt, "em"},
                                             {"rolling_filled", true, 45, "em"}};

constexpr int kFirstOrigin = 66, kLastOrigin = 77;

// The forecast column of the rows that `keep` accepts.
template <class Keep>
std::vector<double> forecasts_in(const std::map<std::string, Table>& tables, const Keep& keep) {
  const Table& table = tables.at("forecasts");
  std::vector<double> forecasts;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!keep(table, row)) continue;
    forecasts.push_back(table.number(row, "forecast"));
    EXPECT_TRUE(std::isfinite(forecasts.back())) << table.text(row, "model");
  }
  EXPECT_FALSE(forecasts.empty());
  return forecasts;
}

std::vector<double> forecasts_in(const std::map<std::string, Table>& tables) {
  return forecasts_in(tables, [](const Table& /*table*/, std::size_t /*row*/) { return true; });
}

auto rows_where(const char* column, const std::string& text) {
  return [=](const Table& table, std::size_t row) { return table.text(row, column) == text; };
}

bool uses_proportions(const std::string& spec) {
  return spec.starts_with("grouped(") || spec.ends_with("method=multilevel)");
}

class EveryModel : public testing::TestWithParam<std::tuple<std::string, Conditions>> {
 protected:
  [[nodiscard]] std::vector<double> forecasts() const {
    return forecasts_in(run_backtest(economy, options));
  }

  void expect_forecasts_near(const std::vector<double>& expected, double scale = 1,
                             double shift = 0) const {
    const auto tables = run_backtest(economy, options);
    const std::vector<double> actual = forecasts_in(tables);
    ASSERT_EQ(actual.size(), expected.size());
    for (std::size_t row = 0; row < actual.size(); ++row) {
      ASSERT_NEAR((actual[row] - shift) / scale, expected[row], 1e-8)
          << tables.at("forecasts").text(row, "model");
    }
  }

  const Conditions& conditions = std::get<1>(GetParam());
  Economy economy{conditions.gaps};
  Options options{.components = "a,b,c",
                  .predictors = "components,x*",
                  .transform = {"diff"},
                  .measure = "level",
                  .model = specs_of(std::get<0>(GetParam())),
                  .horizons = "1,2,5",
                  .first_origin = Economy::date(kFirstOrigin),
                  .last_origin = Economy::date(kLastOrigin),
                  .window = conditions.window,
                  .keep = "fits,components",
                  .aggregation = "weighted",
                  .fill = conditions.fill};
};

TEST_P(EveryModel, IgnoresDataAfterTheOrigin) {
  for (const int origin : {kFirstOrigin + 1, kLastOrigin}) {
    options.last_origin = Economy::date(origin);
    const auto clean = run_backtest(economy, options);
    for (const double poison : {1e30, -1e6, kMissing}) {
      Economy poisoned = economy;
      poisoned.overwrite_after(origin, poison);
      const auto tables = run_backtest(poisoned, options);
      EXPECT_EQ(forecasts_in(tables), forecasts_in(clean)) << poison;
      EXPECT_EQ(tables.at("selection").csv(), clean.at("selection").csv()) << poison;
      EXPECT_EQ(tables.at("fits").csv(), clean.at("fits").csv()) << poison;
    }
  }
}

// Poison below zero must not cost the earlier windows their logarithms.
TEST_P(EveryModel, TestsForUnitRootsInsideTheWindow) {
  options.model = {options.model[0], "grouped(" + options.model[0] + ")"};
  options.transform = {"auto"};
  options.first_origin = Economy::date(kLastOrigin - 2);
  const std::vector<double> clean = forecasts();
  economy.overwrite_after(kLastOrigin, -1e6);
  EXPECT_EQ(forecasts(), clean);
}

TEST_P(EveryModel, GivesAnOriginTheSameBitsAmongLaterOriginsAndAlone) {
  const auto all = run_backtest(economy, options);
  options.first_origin = options.last_origin = options.to = "2017Q3";
  EXPECT_EQ(forecasts(), forecasts_in(all, rows_where("origin", "2017-07-01")));
}

TEST_P(EveryModel, SeesTheOriginItself) {
  options.first_origin = options.last_origin;
  const std::vector<double> before = forecasts();
  economy["total"][kLastOrigin] += 1;
  const std::vector<double> after = forecasts();
  for (std::size_t row = 0; row < before.size(); ++row) EXPECT_NE(after[row], before[row]) << row;
}

TEST_P(EveryModel, IgnoresThreadsAndBatchSize) {
  const auto expected = run_backtest(economy, options);
  ASSERT_FALSE(forecasts_in(expected).empty());
  for (const Machine machine : {Machine{3}, Machine{1, 1}, Machine{4, 20'000}}) {
    for (const auto& [name, table] : run_backtest(economy, options, machine)) {
      EXPECT_EQ(table.csv(), expected.at(name).csv()) << name << " at " << machine.batch_bytes;
    }
  }
}

TEST_P(EveryModel, IgnoresWhatElseIsAsked) {
  const auto together = run_backtest(economy, options);
  options.keep = "";
  for (const std::string& spec : std::vector(options.model)) {
    options.model = {spec};
    EXPECT_EQ(forecasts(), forecasts_in(together, rows_where("model", spec))) << spec;
  }
}

TEST_P(EveryModel, IgnoresOtherTargets) {
  const std::vector<double> alone = forecasts();
  options.target = "x1,total";
  EXPECT_EQ(forecasts_in(run_backtest(economy, options), rows_where("target", "total")), alone);
}

TEST_P(EveryModel, IgnoresThePredictorsUnits) {
  const std::vector<double> expected = forecasts();
  for (double& value : economy["x1"]) value *= 1e9;
  for (double& value : economy["x2"]) value *= -1e-9;
  for (double& value : economy["x3"]) value += 1e4;
  expect_forecasts_near(expected);
}

TEST_P(EveryModel, IgnoresTheOrderOfColumns) {
  // A random search visits other subsets, so only one that runs long enough to end on the same
  // does.
  const std::string& model = std::get<0>(GetParam());
  if (std::ranges::find(model_registry(), model, &ModelEntry::name)->draws) options.model.resize(1);
  const std::vector<double> expected = forecasts();
  std::ranges::reverse(economy.order);
  options.target = "total";
  expect_forecasts_near(expected);
}

TEST_P(EveryModel, FollowsTheTargetsUnits) {
  // That setting asks for priors in the data's units; tests/e2e/test_bayes.py has its test.
  std::erase_if(options.model, [](const auto& spec) { return spec.starts_with("tvp(scale=raw"); });
  // A shift changes growth rates and proportions. The next test is for those.
  std::erase_if(options.model, uses_proportions);
  const std::vector<double> expected = forecasts();
  for (const char* name : {"total", "a", "b", "c"}) {
    for (double& value : economy[name]) value = 1e-8 * value + 1e-5;
  }
  expect_forecasts_near(expected, 1e-8, 1e-5);
}

TEST_P(EveryModel, FollowsTheTargetsScaleWhereItUsesProportions) {
  std::erase_if(options.model, std::not_fn(uses_proportions));
  const std::vector<double> expected = forecasts();
  for (const char* name : {"total", "a", "b", "c"}) {
    for (double& value : economy[name]) value *= 1e-8;
  }
  expect_forecasts_near(expected, 1e-8);
}

TEST_P(EveryModel, ForecastsAConstantAsItself) {
  for (const char* name : {"total", "a", "b", "c"}) economy[name].assign(Economy::kRows, 5);
  options.transform = {"diff", "total,a,b,c=none"};
  for (const double forecast : forecasts()) ASSERT_EQ(forecast, 5);
}

INSTANTIATE_TEST_SUITE_P(, EveryModel,
                         testing::Combine(testing::ValuesIn(names_of(model_registry())),
                                          testing::ValuesIn(kConditions)),
                         [](const auto& each) {
                           return std::get<0>(each.param) + "_" + std::get<1>(each.param).name;
                         });

}  // namespace
}  // namespace aggcast::test
