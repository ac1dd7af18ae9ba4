#include "host/report/inspect.hpp"

#include <functional>
#include <sstream>

#include "host/core/handles.hpp"
#include "host/core/text_table.hpp"
#include "host/data/outliers.hpp"
#include "tests/support/noise.hpp"
#include "tests/unit/io/csv_text.hpp"

namespace aggcast {
namespace {

using test::read_csv;
using testing::HasSubstr;

PanelData monthly(int rows, int series, const std::function<double(Row)>& value,
                  const std::string& prefix = "x") {
  PanelData panel{.calendar = Calendar(12, {2000}), .rows = rows, .sources = {{}}};
  for (SeriesId id = 0; id < series; ++id) {
    panel.series.push_back({prefix + std::to_string(id)});
    for (Row row = 0; row < rows; ++row) panel.values.push_back(value(row));
  }
  return panel;
}

TEST(Inspect, TabulatesEachSeriesAndValue) {
  const Inspection found = inspect_panel(
      data_of(read_csv("date,a,b,c\ntcode,2,,\n2020,-1,,\n2021,,7,\n2022,1,,\n2023,3,,\n")));
  EXPECT_EQ(
      found.series.csv(),
      "series,transform,first,last,n,gaps,mean,sd,min,max,outliers,kpss_level,kpss_change,auto\n"
      "a,diff,2020-01-01,2023-01-01,3,1,1,2,-1,3,0,0.3333333333333333,,none\n"
      "b,,2021-01-01,2021-01-01,1,0,7,,7,7,0,,,log\n"
      "c,,,,0,0,,,,,0,,,\n");
  EXPECT_EQ(found.values.csv(),
            "series,date,value\na,2020-01-01,-1\na,2022-01-01,1\na,2023-01-01,3\nb,2021-01-01,7\n");
}

TEST(Inspect, SaysWhatLooksWrong) {
  const Panel panel = read_csv(
      "date,a,copy,hole,late,early,flat,none,logged,rate\n"
      "tcode,,,,,,,,5,\n"
      "2020Q1,1,1,1,,1,5,,1,-1\n"
      "2020Q2,2,2,,2,3,5,,-0.3,1\n"
      "2020Q3,3,3,,4,5,5,,2,2\n"
      "2020Q4,4,4,4,6,,5,,3,3\n");
  EXPECT_THAT(
      inspect_panel(data_of(panel)).text,
      testing::EndsWith("\nEmpty (1 series)\n  none\n"
                        "\nConstant (1 series)\n  flat\n"
                        "\nDuplicates (1 series)\n  the same as a: copy\n"
                        "\nGaps (1 series)\n  2020Q2 to 2020Q3: hole\n"
                        "\nLate starts (1 series)\n  2020Q2: late\n"
                        "\nEarly ends (1 series)\n  2020Q3: early\n"
                        "\nValues of 0 or below, though the file's code takes logs (1 series)\n"
                        "  -0.3 in 2020Q2: logged\n"
                        "\nValues of 0 or below, which rule out logs (1 series)\n  rate\n"));
}

TEST(Inspect, DescribesEachFileOnItsOwnSpan) {
  const test::ScratchFolder folder;
  const std::string one = folder.write("one.csv", "date,a,b\n2019,1,2\n2020,3,4\n2021,5,7\n");
  const std::string two = folder.write("two.csv", "date,a\n2021,8\n2022,9\n");
  const auto text = [&](const std::string& second, std::string_view weights) {
    const Panel panel = read({one, second}, {.weights = folder.write("w.csv", weights)});
    // As one line, since the folder's name decides where lines break.
    std::istringstream words(inspect_panel(data_of(panel)).text);
    std::string line;
    for (std::string word; words >> word;) line += word + ' ';
    return line;
  };
  const std::string sound = text("t=" + two, "date,a,b\n2019,1,3\n2021,2,3\n");
  EXPECT_THAT(sound, HasSubstr("one.csv: 2 annual series, 2019 to 2021 (3 periods) t="));
  EXPECT_THAT(sound, HasSubstr("two.csv: 1 annual series, 2021 to 2022 (2 periods)"));
  EXPECT_THAT(sound, HasSubstr("2 series on 2 dates, 2019 to 2021; rows sum to between 4 and 5"));
  EXPECT_THAT(sound, HasSubstr("Nothing looks wrong."));
  EXPECT_THAT(text(two, "date,b,z\n2019,1,3\n"),
              testing::EndsWith("tells apart (1 series) a Weights of no series in the data z "));
}

TEST(Inspect, FlagsWhatIsFarFromTheMedianAndNotSeasonal) {
  struct Case {
    const char* name;
    std::function<double(Row)> value;
    std::vector<Row> outliers;
  };
  // With one value moved up, its median is 100 and its interquartile range is 0.5.
  const auto cycle = [](Row row) { return std::array{100.0, 101.0, 99.0, 100.0}[row % 4]; };
  const auto unseasonal = [&](Row row) { return cycle(row + row / 12); };
  for (const Case& one : std::vector<Case>{
           {"spike", [&](Row t) { return t == 11 ? 10000 : cycle(t); }, {11}},
           {"over ten ranges", [&](Row t) { return t == 12 ? 105.1 : unseasonal(t); }, {12}},
           {"under ten ranges", [&](Row t) { return t == 12 ? 104.9 : unseasonal(t); }, {}},
           {"off its season", [&](Row t) { return t == 13 ? 104.9 : cycle(t); }, {13}},
           {"tiny units", [&](Row t) { return 1e-20 * (t == 11 ? 200 : cycle(t)); }, {11}},
           {"shift in a trend",
            [&](Row t) { return cycle(t) + 5 * t + (t >= 30 ? 200 : 0); },
            {30}},
           {"every January", [&](Row t) { return t % 12 == 0 ? 20 : cycle(t); }, {}},
           {"spike in a constant", [](Row t) { return t == 7 ? 6 : 5; }, {7}},
           {"round-off", [](Row t) { return 0.1 * t; }, {}},
       }) {
    std::vector<Row> rows;
    for (const Outlier& found : find_outliers(monthly(48, 1, one.value), 0))
      rows.push_back(found.row);
    EXPECT_EQ(rows, one.outliers) << one.name;
  }
}

TEST(Inspect, JudgesACodedSeriesUnderItsCode) {
  PanelData panel = monthly(48, 1, [](Row t) { return t + 0.1 * (t % 3) + (t >= 30 ? 20 : 0); });
  panel.series[0].code = Transform::none;
  EXPECT_THAT(find_outliers(panel, 0), testing::IsEmpty());
  panel.series[0].code = Transform::diff;
  EXPECT_THAT(find_outliers(panel, 0), testing::ElementsAre(testing::Field(&Outlier::row, 30)));
}

// The distance is by Python's statistics module, from the quartiles of the log changes.
TEST(Inspect, FlagsPayrollsInApril2020) {
  EXPECT_THAT(inspect_panel(data_of(demo_panel())).text,
              HasSubstr("2020-04: total is 130513 after 151006 (-51 IQR under logdiff)"));
}

TEST(Inspect, StaysShortAndNarrowOnAWideMessyPanel) {
  test::Noise noise(1);
  const auto messy = [&](Row) { return noise() > 1.5 ? std::nan("") : 1e9 / noise(); };
  std::istringstream text(inspect_panel(monthly(40, 2000, messy, std::string(120, 'x'))).text);
  int lines = 0;
  for (std::string line; std::getline(text, line); ++lines)
    EXPECT_LE(display_width(line), 100) << line;
  EXPECT_THAT(lines, testing::AllOf(testing::Gt(30), testing::Lt(120)));
}

}  // namespace
}  // namespace aggcast
