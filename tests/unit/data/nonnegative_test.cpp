#include "host/data/nonnegative.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tests/support/noise.hpp"

namespace aggcast {
namespace {

// The conditions of Karush, Kuhn and Tucker, which only a minimum meets. Gives the number of zeros.
long expect_minimum(const std::vector<double>& columns, int rows) {
  const std::vector<double> weights = nonnegative_least_squares(columns, rows).value();
  std::vector<double> errors(columns.end() - rows, columns.end());
  const auto along = [&](std::size_t j, auto other) {
    return std::inner_product(other, other + rows, &columns[j * rows], 0.0);
  };
  const double size = along(weights.size(), errors.begin());
  for (std::size_t j = 0; j < weights.size(); ++j) {
    for (int row = 0; row < rows; ++row) errors[row] -= weights[j] * columns[j * rows + row];
  }
  for (std::size_t j = 0; j < weights.size(); ++j) {
    const double slope = along(j, errors.begin());
    const double round_off = 1e-12 * std::sqrt(size * along(j, &columns[j * rows]));
    EXPECT_GE(weights[j], 0);
    EXPECT_LE(weights[j] > 0 ? std::abs(slope) : slope, round_off) << j;
  }
  return std::ranges::count(weights, 0);
}

TEST(Nonnegative, FindsTheMinimumAmongNearlyCollinearLevels) {
  test::Noise noise(5);
  for (const auto& [rows, parts] : {std::pair(115, 23), std::pair(40, 40), std::pair(12, 30)}) {
    std::vector<double> columns, total(rows);
    for (int part = 0; part < parts; ++part) {
      double level = 100;
      const double weight = 1 + 2 * noise(), unit = part % 3 == 0 ? 1e9 : 1;
      for (int row = 0; row < rows; ++row) {
        level += 0.3 + 0.1 * noise();
        columns.push_back(unit * level);
        total[row] += weight * level;
      }
    }
    columns.insert(columns.end(), total.begin(), total.end());
    EXPECT_GT(expect_minimum(columns, rows), 0);
  }
}

TEST(Nonnegative, GivesNoWeightToACopyAZeroOrAnOpposite) {
  EXPECT_EQ(expect_minimum({1, 2, 4, 1, 2, 4, 0, 0, 0, -1, -1, -2, 2, 4, 8}, 3), 3);
  EXPECT_EQ(expect_minimum({1, 2, 4, 0, 0, 0}, 3), 1);
}

}  // namespace
}  // namespace aggcast
