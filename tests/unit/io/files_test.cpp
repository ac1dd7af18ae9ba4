// Several files, weights, and published data.
#include <cmath>

#include "host/core/handles.hpp"
#include "tests/support/refusal.hpp"
#include "tests/unit/io/csv_text.hpp"

namespace aggcast {
namespace {

using test::is_refused_with;
using test::spell;
using testing::ElementsAre;

class Files : public testing::Test {
 protected:
  test::ScratchFolder folder;
  std::string early = folder.write("early.csv", "date,a\n2019,1\n2020,2\n");
  std::string late = folder.write("late.csv", "date,a,b\n2021,5,6\n2020,3,4\n");
};

TEST_F(Files, AreJoinedByDate) {
  const Panel panel = read({"x=" + late, early});
  EXPECT_EQ(spell(panel), "2019 x.a=nan,3,5 x.b=nan,4,6 a=1,2,nan");
  EXPECT_EQ(data_of(panel).place(1, 1), late + ":3");
  EXPECT_EQ(data_of(panel).place(2, 1), early + ":3");
}

TEST_F(Files, MayShareANameUntilItIsUsed) {
  const Panel panel = read({early, late});
  EXPECT_EQ(panel.values("b")[2], 6);
  EXPECT_THAT([&] { return panel.values("a"); }, is_refused_with(early, late, "Label a file"));
}

TEST_F(Files, MayHaveAnEqualsSignInTheirName) {
  EXPECT_EQ(spell(read({folder.write("geo=DE.csv", "date,a\n2020,1\n")})), "2020 a=1");
}

TEST_F(Files, MustExist) {
  EXPECT_THAT([&] { return read({folder.path("x.csv")}); }, is_refused_with("x.csv: no such file"));
  EXPECT_THAT([&] { return read({folder.path()}); }, is_refused_with("is a folder"));
  EXPECT_THAT([&] { return read({}); }, is_refused_with("no data file"));
}

TEST_F(Files, GiveWeightsOnTheirOwnDates) {
  const Panel panel =
      read({late}, {.weights = folder.write("w.csv", "date,b,a\n2021-02,3,1\n2015-01,600,400\n")});
  const WeightTable weights = data_of(panel).weights.value_or(WeightTable());
  EXPECT_THAT(weights.names, ElementsAre("b", "a"));
  EXPECT_THAT(weights.dates, ElementsAre(Date{2015, 1}, Date{2021, 2}));
  EXPECT_THAT(weights.values, ElementsAre(600, 400, 3, 1));
  const std::string zero = folder.write("w.csv", "date,a,b,c\n2020,1,1,1\n2021,0.1,0.2,-0.3\n");
  EXPECT_THAT([&] { return read({late}, {.weights = zero}); },
              is_refused_with("w.csv:3", "sum to 0,"));
}

TEST(PublishedData, DemoPayrollsStartIn1939) {
  const Panel panel = demo_panel();
  EXPECT_EQ(panel.names().size(), 12);
  EXPECT_EQ(panel.dates().front(), "1939-01-01");
  EXPECT_EQ(panel.values("total").front(), 29923);
}

// The counts and sums are from Python's csv module and math.fsum.
TEST(PublishedData, FredMdAndFredQdAreReadWhole) {
  struct Facts {
    const char* file;
    int periods_per_year, series, observed;
    double sum;
  };
  for (const Facts& facts : {Facts{"panels/fred-md.csv", 12, 126, 100719, 4341341256.15052},
                             Facts{"panels/fred-qd.csv", 4, 245, 63505, 3599041836534.12500}}) {
    SKIP_WITHOUT(test::shared_data(facts.file));
    const Panel panel = read({test::shared_data(facts.file)});
    EXPECT_EQ(panel.periods_per_year(), facts.periods_per_year);
    EXPECT_EQ(panel.dates().front(), "1959-01-01");
    EXPECT_EQ(panel.names().size(), facts.series);
    EXPECT_EQ(data_of(panel).series[0].code, Transform::logdiff);
    EXPECT_THAT(panel.warnings(), testing::IsEmpty());
    int observed = 0;
    long double sum = 0;
    for (const double value : data_of(panel).values) {
      if (std::isnan(value)) continue;
      ++observed;
      sum += value;
    }
    EXPECT_EQ(observed, facts.observed);
    EXPECT_NEAR(static_cast<double>(sum), facts.sum, 1e-4);
  }
}

}  // namespace
}  // namespace aggcast
