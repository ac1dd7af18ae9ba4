// Files that must be refused, with the line and the cause.
#include "host/io/read/limits.hpp"
#include "tests/support/refusal.hpp"
#include "tests/unit/io/csv_text.hpp"

namespace aggcast {
namespace {

using namespace std::string_literals;

struct Refusal {
  std::string file, place, cause;
};

void check(const std::vector<Refusal>& refusals) {
  for (const Refusal& refusal : refusals) {
    EXPECT_THAT([&] { test::read_csv(refusal.file); },
                test::is_refused_with("data.csv" + refusal.place + ": ", refusal.cause))
        << refusal.file;
  }
}

// A file that reached this limit without passing another would take gigabytes.
TEST(Limits, AllowTwoBillionValuesAndNoMore) {
  require_size("a.csv", 2'000'000, 1000);
  EXPECT_THAT([] { require_size("a.csv", 2'000'001, 1000); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr(
                  "a.csv: 2000001 rows of 1000 series make more than 2000000000 values")));
}

TEST(Refusals, NameABadRowOrCell) {
  check({
      {"date,a,b\n2020,1,2\n2021,3\n", ":3", "has 2 cells, but the header has 3"},
      {"date,a,b\n2020,1,2\n2021,3,4,5\n", ":3", "has 4 cells, but the header has 3"},
      {"date,a,b\n2020,1,2\n2021,3,abc\n", ":3", R"(column 3 ("b") holds "abc")"},
      {"date,\"a\nb\"\n\n2020,1\n2021,#DIV/0!\n", ":5", "not a number"},
      {"date,a,b\n2020,1,4.5 kg\n2021,2,4.6 kg\n", ":2", "\"4.5 kg\", which is not a number"},
      {"date,a\n2020,1\n2021,inf\n", ":3", "must be finite"},
      {"date,a\n2020,1\n2021,1e999\n", ":3", "must be finite"},
      {"date;a\n2020;1,5\n2021;2.5\n", ":3", "\"1,5\" on line 2 has a decimal comma"},
      {"date;a\n2020;1.234\n2021;2.000\n", ":2", "could be 1.234 or 1234"},
      {"date,a\n2020,\"1,234\"\n", ":2", "Give --decimal point for 1234"},
      {"date,a\n2020,\"1\n2021,2\n", ":2", "never closed"},
  });
}

TEST(Refusals, NameABadDate) {
  check({
      {"date,a\n2020-03,1\n2020-04,5\n2020-03,2\n", ":4",
       "2020-03 is given twice, at line 2 and line 4"},
      {"date,a\n2020-01,1\n2020-13,2\n", ":3", "\"2020-13\" in column 1 is not a date"},
      {"date,a\n2021-01-31,1\n2021-02-29,2\n", ":3", "not a date"},
      {"date,a\n2020,1\n,2\n2022,3\n", ":3", "has no date"},
      {"date,a\n2020,1\n#N/A,2\n2022,3\n", ":3", "\"#N/A\" in column 1 is not a date"},
      {"date,a\n2020,1\n2021,2\n#REF!,3\n", ":4", "\"#REF!\" in column 1 is not a date"},
      {"date,a,b,c\n2020,1,2,3\n202x,1,NA,NA\n", ":3", "\"202x\" in column 1 is not a date"},
      {"date,a\n202x,1\n2021,2\n2022,3\n", ":2", "\"202x\" in column 1 is not a date"},
      {"date,a\n2020-01,1\n2020-02,2\n2202-03,3\n", ":4", "jump to 2202-03"},
      {"date,a\n2020,1\n2020Q1,2\n", ":3", "mix frequencies"},
      {"date,a\n2020-01-01,1\n2020-01-11,2\n2020-01-21,3\n", ":2", "10 days apart"},
      {"date,a\n13/01/2020,1\n02/13/2020,2\n", ":2", "has the day first"},
      {"date,a\n02/03/2020,1\n02/03/2021,2\n", ":2", "could be 2020-03-02 or 2020-02-03"},
      {"a,b\n1,2\n3,4\n", ":2", "no column holds dates"},
  });
}

TEST(Refusals, NameABadHeader) {
  check({
      {"2020,1\n2021,2\n", ":1", "no header"},
      {"date,a,a\n2020,1,2\n", ":1", "columns 2 and 3 are both \"a\""},
      {"date,,b\n2020,1.5,2\n", ":1", "column 2 has no name"},
      {"date,a\nTransform:,8\n2020,1\n", ":2", "not a transformation code"},
      {"date,a\nTransform:,5\nTransform:,2\n2020,1\n", ":3", "both hold transformation codes"},
  });
}

TEST(Refusals, NameWhatIsNotATable) {
  check({
      {"", "", "empty"},
      {"date,a\n", "", "no rows of data"},
      {"PK\x03\x04", "", "xlsx"},
      {"<!DOCTYPE html>", "", "a web page"},
      {"date,a\n2020,\0\n"s, "", "binary"},
  });
}

}  // namespace
}  // namespace aggcast
