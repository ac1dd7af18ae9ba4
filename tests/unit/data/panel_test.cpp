#include <cmath>

#include <aggcast/panel.hpp>

#include "host/core/handles.hpp"
#include "host/data/panel_data.hpp"
#include "tests/support/refusal.hpp"

namespace aggcast {
namespace {

using test::is_refused_with;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsNan;
using Texts = std::vector<std::string>;

std::vector<double> copy(std::span<const double> values) { return {values.begin(), values.end()}; }

Panel quarterly() {
  const std::vector<double> values = {4, 40, 1, 10, 2, 20};
  return {{"2020Q4", "2020Q1", "2020Q2"},
          {"food", "energy"},
          ArrayView::row_major(values.data(), 3, 2)};
}

TEST(Panel, SortsItsRowsAndKeepsASkippedPeriodOpen) {
  const Panel panel = quarterly();
  EXPECT_EQ(panel.periods_per_year(), 4);
  EXPECT_THAT(panel.dates(), ElementsAre("2020-01-01", "2020-04-01", "2020-07-01", "2020-10-01"));
  EXPECT_THAT(panel.names(), ElementsAre("food", "energy"));
  EXPECT_THAT(copy(panel.values("Energy")), ElementsAre(10, 20, IsNan(), 40));
  EXPECT_THAT(panel.warnings(), ElementsAre(HasSubstr("no row for 2020Q3")));
  EXPECT_THAT([&] { return panel.values("enrgy"); }, is_refused_with("Did you mean \"energy\""));
}

TEST(Panel, RefusesBadArguments) {
  struct Case {
    Texts dates, names;
    double value;
    const char* cause;
  };
  for (const Case& bad : std::vector<Case>{
           {{"2020", "2020"}, {"a", "b"}, 1, "2020 is given twice, at row 1 and row 2"},
           {{"2020", "soon"}, {"a", "b"}, 1, "row 2: \"soon\" is not a date"},
           {{"2020", "2021"}, {"a", "a"}, 1, "both named \"a\""},
           {{"2020", "2021"}, {"a", " "}, 1, "column 2 has no name"},
           {{"2020"}, {"a", "b"}, 1, "2 rows and 2 columns, but there are 1 date and 2 names"},
           {{"2020", "2021"}, {"a", "b"}, HUGE_VAL, "\"b\" is inf in 2021"},
       }) {
    const std::vector<double> values = {1, 1, 1, bad.value};
    const ArrayView view = ArrayView::column_major(values.data(), 2, 2);
    EXPECT_THAT([&] { return Panel(bad.dates, bad.names, view); }, is_refused_with(bad.cause));
  }
}

TEST(Panel, TakesWeightsIntoACopy) {
  const Panel panel = quarterly();
  const std::vector<double> values = {3, 1, -1};
  const auto weigh = [&](const double* first) {
    return panel.with_weights({"2020"}, {"food", "energy"}, ArrayView::row_major(first, 1, 2));
  };
  EXPECT_THAT(data_of(weigh(values.data())).weights,
              testing::Optional(testing::Field(&WeightTable::values, ElementsAre(3, 1))));
  EXPECT_FALSE(data_of(panel).weights);
  EXPECT_THAT([&] { return weigh(&values[1]); }, is_refused_with("weights of 2020 sum to 0"));
}

TEST(Panel, IsCutToWholePeriods) {
  const Panel panel = quarterly();
  const PanelData part = cut(data_of(panel), "2020-05", "2020").value_or(PanelData());
  EXPECT_EQ(part.calendar.label(0), "2020Q2");
  EXPECT_THAT(part.values, ElementsAre(2, IsNan(), 4, 20, IsNan(), 40));
  EXPECT_FALSE(cut(data_of(panel), "2019", ""));
  EXPECT_THAT([&] { return cut(data_of(panel), "2021", ""); }, is_refused_with("leave no rows"));
}

}  // namespace
}  // namespace aggcast
