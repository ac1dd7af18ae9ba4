// The ways of writing a wide table that must be read, and read right.
#include <bit>
#include <cstdlib>
#include <random>

#include "tests/unit/io/csv_text.hpp"

namespace aggcast {
namespace {

using namespace std::string_literals;
using test::read_csv;
using test::spell;

struct Reading {
  std::string file, panel, warning;
};

void check(const Reading& reading) {
  SCOPED_TRACE(reading.file);
  try {
    const Panel panel = read_csv(reading.file);
    EXPECT_EQ(spell(panel), reading.panel);
    if (reading.warning.empty()) {
      EXPECT_THAT(panel.warnings(), testing::IsEmpty());
    } else {
      EXPECT_THAT(panel.warnings(), testing::ElementsAre(testing::HasSubstr(reading.warning)));
    }
  } catch (const std::exception& error) {
    ADD_FAILURE() << error.what();
  }
}

TEST(Reading, GivesDecimalsOfAnyLengthTheBitsThatStrtodDoes) {
  std::mt19937_64 random(1);  // NOLINT(bugprone-random-generator-seed): a test must repeat
  std::vector<std::string> cells;
  std::string header = "date", row = "2020-01";
  for (int column = 0; column < 5000; ++column) {
    std::string cell = std::to_string(random()).substr(1, 1 + column % 17);
    if (column % 5 != 0) cell.insert(1 + random() % cell.size(), ".");
    cells.push_back(column % 2 == 0 ? cell : "-" + cell);
    header += ",x" + std::to_string(column);
    row += "," + cells.back();
  }
  const Panel panel = read_csv(header + "\n" + row + "\n2020-02" + row.substr(7) + "\n");
  for (std::size_t column = 0; column < cells.size(); ++column) {
    EXPECT_EQ(std::bit_cast<std::uint64_t>(panel.values("x" + std::to_string(column))[0]),
              std::bit_cast<std::uint64_t>(std::strtod(cells[column].c_str(), nullptr)))
        << cells[column];
  }
}

TEST(Reading, GivesOnePanelHoweverTheFileIsSaved) {
  for (const char* file : {
           "date,a,b\n2020-01,1.5,2\n2020-02,3,4\n",
           "date,a,b\r\n2020-01,1.5,2\r\n2020-02,3,4",
           "date,a,b\r2020-01,1.5,2\r2020-02,3,4\r",
           "\uFEFFdate,a,b\n2020-01,1.5,2\n2020-02,3,4\n",
           "date;a;b\n2020-01;1,5;2\n2020-02;3;4\n",
           "date\ta\tb\n2020-01\t1.5\t2\n2020-02\t3\t4\n",
           "date  a  b\n2020-01  1.5  2\n2020-02    3  4\n",
           "sep=|\ndate|a|b\n2020-01|1.5|2\n2020-02|3|4\n",
           "\"date\",\"a\",\"b\"\n\"2020-01\",\"1,5\",\"2\"\n\"2020-02\",\"3\",\"4\"\n",
           "date , a , b\n2020-01 , 1.5 , 2\n\n2020-02 , 3 , 4\n,,\n",
           "date,a,b\n2020-01,1.5,2,\n2020-02,3,4,\n",
           "date,a,b\n2020-02,3,4\n2020-01,1.5,2\n",
           "a,date,b\n1.5,2020-01,2\n3,2020-02,4\n",
           ",a,b\n2020-01,1.5,2\n2020-02,3,4\n",
           ",date,a,b\n0,2020-01,1.5,2\n1,2020-02,3,4\n",
           "Prices\n\ndate,a,b\n2020-01,1.5,2\n# revised\n2020-02,3,4\n\nSource: a survey\n",
       }) {
    check({file, "2020-01 a=1.5,3 b=2,4"});
  }
}

TEST(Reading, DecodesUtf16AndWindows1252) {
  check({"date,caf\xE9 \x80\n2020,1\n", "2020 café €=1"});
  std::string little = "\xFF\xFE", big;
  for (const char letter : "date,caf\xE9\n2020,1\n"s) {
    little += {letter, '\0'};
    big += {'\0', letter};
  }
  check({little, "2020 café=1"});
  check({big, "2020 café=1"});
}

TEST(Reading, KnowsTheSpellingsOfDates) {
  struct Dates {
    std::array<std::string, 3> cells;
    std::string first, warning;
  };
  for (const auto& [cells, first, warning] : std::vector<Dates>{
           {{"2020", "2021", "2022"}, "2020"},
           {{"2020-12-31", "2021-12-31", "2022-12-31"}, "2020"},
           {{"2020Q4", "2021-Q1", "Q2 2021"}, "2020Q4"},
           {{"2020-03-01", "2020-06-01", "2020-09-01"}, "2020Q1"},
           {{"2020M11", "2020m12", "2021M01"}, "2020-11"},
           {{"202011", "202012", "202101"}, "2020-11"},
           {{"20201130", "20201231", "20210129"}, "2020-11"},
           {{"Nov 2020", "Dezember 2020", "2021 janv."}, "2020-11"},
           {{"11/2020", "12/2020", "01/2021"}, "2020-11"},
           {{"2020:11", "2020:12", "2021:01"}, "2020-11"},
           {{"2020-11-01 00:00:00", "2020-12-01T00:00:00Z", "2021-01-01 00:00"}, "2020-11"},
           {{"30.11.2020", "31.12.2020", "31.01.2021"}, "2020-11"},
           {{"11/1/2020", "12/1/2020", "1/1/2021"}, "2020-11"},
           {{"01/01/2020", "01/02/2020", "01/03/2020"}, "2020-01", "read day first"},
           {{"01/01/2020", "02/01/2020", "03/01/2020"}, "2020-01", "read month first"},
           {{"2020:3", "2020:4", "2021:1"}, "2020Q3", "is read as 2021Q1"},
           {{"Nov-99", "Dec-99", "Jan-00"}, "1999-11", "two digits"},
           {{"43831", "43862", "43891"}, "2020-01", "read as 2020-01-01"},
       }) {
    check({"date,a\n" + cells[0] + ",1\n" + cells[1] + ",2\n" + cells[2] + ",3\n",
           first + " a=1,2,3", warning});
  }
}

TEST(Reading, KnowsTheSpellingsOfNumbers) {
  for (const Reading& reading : std::vector<Reading>{
           {"date;a\n2020;1.234,5\n2021;2.000\n", "2020 a=1234.5,2000"},
           {"date;a\n2020;987\n2021;1.012\n", "2020 a=987,1012"},
           {"date,a\n2020,\"1,234.5\"\n2021,1 000\n", "2020 a=1234.5,1000"},
           {"date,a\n2020,1.234\n2021,0.30000000000000004\n", "2020 a=1.234,0.30000000000000004"},
           {"date,a,b,c,d,e\n2020,+1,−2,(3),$4,5E-1\n", "2020 a=1 b=-2 c=-3 d=4 e=0.5"},
           {"date,a,b,c,d,e,f\n2020,0,,NA,.,:,#N/A\n", "2020 a=0 b=nan c=nan d=nan e=nan f=nan"},
           {"date,a\n2020,4.5 p\n", "2020 a=4.5", "without their flags"},
           {"date,a\n2020,3.5%\n", "2020 a=3.5", "not divided by 100"},
           {"date,a\n2020,1\n2021,-\n", "2020 a=1,nan", "not as 0"},
       }) {
    check(reading);
  }
}

TEST(Reading, KeepsNamesAsSpelled) {
  check({"date,01.1,01.10,1.1\n2020,1,2,3\n", "2020 01.1=1 01.10=2 1.1=3"});
  check({"date,\"oil, \"\"Brent\"\"\",\"two\nlines\"\n2020,1,2\n",
         "2020 oil, \"Brent\"=1 two lines=2"});
  check({",2011,2012,2013\n2020-01,1,2,3\n", "2020-01 2011=1 2012=2 2013=3"});
  check({"date,q1,q2,q3\n2020-01,1,2,3\n2020-02,4,5,6\n", "2020-01 q1=1,4 q2=2,5 q3=3,6"});
}

TEST(Reading, WarnsOfWhatItLeavesOut) {
  for (const Reading& reading : std::vector<Reading>{
           {"date,a\n2020-01,1\n2020-02,2\n2020-04,4\n", "2020-01 a=1,2,nan,4",
            "no row for 2020-03"},
           {"date,a,flag\n2020,1,p\n2021,2,\n", "2020 a=1,2", "column 3 (\"flag\")"},
           {"date,a\nunit,EUR\n2020,1\n", "2020 a=1", "data.csv:2: the row that starts \"unit\""},
           {"date,a\n2020,1\n2021,2\nTotal,3\n", "2020 a=1,2", "\"Total\" has no date"},
           {"date,a,b\n2020,1,2\n2021,1,5,\n", "2020 a=1,1 b=2,5",
            "data.csv:3: the row ends in more"},
           {"year,a,release_date\n2018,1,2019-02-10\n2019,2,2020-02-11\n", "2018 a=1,2", "release"},
       }) {
    check(reading);
  }
}

TEST(Reading, TakesTheCodesOfFredMdAndFredQd) {
  check({"sasdate,a,b,c\nTransform:,5,2,7\n12/1/1959,1,,3\n1/1/1960,4,5,6\n2/1/1960,7,8,\n,,,\n",
         "1959-12 a[logdiff]=1,4,7 b[diff]=nan,5,8 c[popdiff]=3,6,nan"});
  check({"sasdate,a,b\nfactors,0,1\ntransform,6,1\n9/1/1959,1,2\n12/1/1959,3,4\n3/1/1960,5,6\n",
         "1959Q3 a[logdiff2]=1,3,5 b[none]=2,4,6"});
  check({"tcode,4,3,\ndate,a,b,c\n2020,1,2,3\n", "2020 a[log]=1 b[diff2]=2 c=3"});
}

}  // namespace
}  // namespace aggcast
