// What every rule of aggregation promises, with given and with own weights.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "host/core/handles.hpp"
#include "host/core/numbers.hpp"
#include "host/evaluate/run.hpp"
#include "tests/contract/economy.hpp"

namespace aggcast::test {
namespace {

enum class Weights : std::uint8_t { none, given, own };

struct Case {
  std::string rule;
  Weights weights;
  std::string units = "level";
};

void PrintTo(const Case& each, std::ostream* out) { *out << each.rule; }

std::vector<Case> every_case() {
  std::vector<Case> cases = {{"growth", Weights::given, "pop"}, {"log", Weights::given, "logdiff"}};
  for (int index = 0; index <= static_cast<int>(Aggregation::Rule::estimate); ++index) {
    const auto rule = static_cast<Aggregation::Rule>(index);
    for (const Weights weights : {Weights::none, Weights::given, Weights::own}) {
      if (Aggregation::uses_weights(rule) == (weights == Weights::none)) continue;
      cases.push_back({Aggregation::name_of(rule), weights});
    }
  }
  return cases;
}

// A year's worth, so that one of them is the link.
constexpr int kFirstOrigin = 66, kLastOrigin = 69, kSteps = 6;

class EveryRule : public testing::TestWithParam<Case> {
 protected:
  EveryRule() {
    if (GetParam().rule == "estimate") return;
    options.define = {"ab=a,b"};
    options.target = "total,ab";
  }

  static PanelData panel_of(const Economy& economy) {
    PanelData panel = data_of(economy.panel());
    if (GetParam().weights != Weights::given) panel.weights.reset();
    panel.has_own_weights = GetParam().weights == Weights::own;
    return panel;
  }

  [[nodiscard]] Table table_of(const PanelData& panel, const std::string& name) const {
    const aggcast::Setup setup(Command::backtest, panel, options);
    const Compute compute("cpu", 2);
    Progress progress;
    Task task(progress);
    const std::vector<NamedTable> tables = run(compute, 1, setup, task).tables;
    return std::ranges::find(tables, name, &NamedTable::name)->table;
  }

  // The total's forecasts, and its parts' weights.
  [[nodiscard]] std::vector<double> results_of(const Economy& economy) const {
    std::vector<double> values;
    for (const auto& [name, column] :
         {std::pair("forecasts", "forecast"), std::pair("components", "weight")}) {
      const Table table = table_of(panel_of(economy), name);
      for (std::size_t row = 0; row < table.rows(); ++row) {
        EXPECT_TRUE(std::isfinite(values.emplace_back(table.number(row, column))));
      }
    }
    return values;
  }

  Options options{.components = "a,b,c",
                  .transform = {"diff"},
                  .measure = "transformed",
                  .model = {"bottom_up(ar(lags=1))"},
                  .horizons = "1-" + std::to_string(kSteps),
                  .first_origin = Economy::date(kFirstOrigin),
                  .last_origin = Economy::date(kLastOrigin),
                  .window = 45,
                  .keep = "components",
                  .aggregation = GetParam().rule,
                  .units = {GetParam().units}};
};

TEST_P(EveryRule, IgnoresDataAndWeightsAfterTheOrigin) {
  const Economy economy(false);
  for (int origin = kFirstOrigin; origin <= kLastOrigin; ++origin) {
    options.last_origin = Economy::date(origin);
    const std::vector<double> clean = results_of(economy);
    for (const double poison : {1e30, 1e-3, kMissing}) {
      Economy poisoned = economy;
      poisoned.overwrite_after(origin, poison);
      EXPECT_EQ(results_of(poisoned), clean) << poison << " after " << origin;
    }
  }
}

TEST_P(EveryRule, SeesTheWeightsThatAreKnown) {
  if (GetParam().weights != Weights::given) return;
  options.first_origin = options.last_origin = Economy::date(71);
  Economy economy(false);
  const std::vector<double> before = results_of(economy);
  economy.weights[71 / 4 * 3] += 1;
  EXPECT_NE(results_of(economy)[0], before[0]);
}

TEST_P(EveryRule, HasALinearFormThatStepsAlongBottomUpsPath) {
  options.target = "total";
  options.transform = {"none"};
  const PanelData panel = panel_of(Economy(false));
  const Table totals = table_of(panel, "forecasts"), parts = table_of(panel, "components");
  const aggcast::Setup setup(Command::backtest, panel, options);
  const Aggregation& aggregation = setup.questions[0].target.aggregation.value();
  std::size_t row = 0;
  for (Row origin = kFirstOrigin; origin <= kLastOrigin; ++origin) {
    std::vector<double> levels = aggregation.parts_in(origin);
    double total = panel.levels(0)[origin];
    for (int step = 1; step <= kSteps; ++step, ++row) {
      const LinearForm form =
          aggregation.form(setup.treatment.first_row(origin), origin, origin + step, levels, total);
      for (std::size_t part = 0; part < levels.size(); ++part) {
        levels[part] = parts.number(row * levels.size() + part, "forecast");
      }
      total = form.total(levels);
      EXPECT_NEAR(total, totals.number(row, "forecast"), 1e-10);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(, EveryRule, testing::ValuesIn(every_case()), [](const auto& each) {
  std::string name = each.param.rule + "_" + each.param.units;
  std::ranges::replace(name, '-', '_');
  return name + (each.param.weights == Weights::own ? "_own" : "");
});

}  // namespace
}  // namespace aggcast::test
