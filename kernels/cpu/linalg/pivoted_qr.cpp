#include "kernels/cpu/linalg/pivoted_qr.hpp"

#include <Eigen/QR>
#include <algorithm>
#include <numeric>
#include <vector>

namespace aggcast::kernels::cpu {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// Of a column's length before centring, which sets the size of its round-off. NIST's Filip has a
// true pivot of 1e-9, so the customary 1e-7 would drop a column that belongs.
constexpr double kSmallestPivot = 1e-12;

// Centres and scales in place, and returns the scales.
VectorXd standardise(MatrixXd& data) {
  VectorXd scales(data.cols());
  for (Index j = 0; j < data.cols(); ++j) {
    auto column = data.col(j);
    const double length = column.norm();
    // A power of two, so that scaling rounds nothing.
    scales[j] = length > 0 ? std::ldexp(1.0, -std::ilogb(length)) : 1;
    column.array() -= column.mean();
    column.array() -= column.mean();  // what the first mean's rounding left
    column *= scales[j];
  }
  return scales;
}

// Modified Gram-Schmidt in the given order, which pivoting would lose. Returns the regressors that
// add something to those before them.
std::vector<Index> independent_columns(MatrixXd data, std::span<double> nested_rss) {
  const Index terms = data.cols() - 1;
  std::vector<Index> independent;
  nested_rss[0] = data.col(terms).squaredNorm();
  for (Index j = 0; j < terms; ++j) {
    const double squares = data.col(j).squaredNorm();
    if (squares > kSmallestPivot * kSmallestPivot && std::ssize(independent) + 1 < data.rows()) {
      independent.push_back(j);
      for (Index later = j + 1; later <= terms; ++later) {
        data.col(later) -= (data.col(j).dot(data.col(later)) / squares) * data.col(j);
      }
    }
    nested_rss[j + 1] = data.col(terms).squaredNorm();
  }
  return independent;
}

// The centred regressors' products with the residual, from the original data in extended
// precision. They are zero at the exact solution.
VectorXd gradient(const Eigen::Map<const MatrixXd>& original, const std::vector<Index>& terms,
                  std::span<const double> coefficients) {
  using Extended = long double;
  // Each residual is kept as two doubles, since x86 is very slow to load and store the long kind.
  const Index rows = original.rows();
  VectorXd high(rows), low(rows);
  Extended total = 0;
  for (Index row = 0; row < rows; ++row) {
    Extended residual = original(row, original.cols() - 1);
    for (const Index term : terms) residual -= Extended{coefficients[term]} * original(row, term);
    high[row] = static_cast<double>(residual);
    low[row] = static_cast<double>(residual - high[row]);
    total += residual;
  }
  const Extended mean = total / rows;
  VectorXd products(terms.size());
  for (Index i = 0; i < products.size(); ++i) {
    const auto column = original.col(terms[i]);
    // Eigen's mean adds in an order that follows the address. Its rounding meets residuals that sum
    // to zero.
    const Extended centre =
        std::accumulate(column.begin(), column.end(), 0.0) / static_cast<double>(rows);
    Extended sum = 0;
    for (Index row = 0; row < rows; ++row) {
      sum += (column[row] - centre) * ((high[row] - mean) + low[row]);
    }
    products[i] = static_cast<double>(sum);
  }
  return products;
}

}  // namespace

std::optional<int> regress_by_pivoted_qr(std::span<const double> columns,
                                         std::span<double> coefficients,
                                         std::span<double> nested_rss) {
  const Index terms = std::ssize(coefficients), rows = std::ssize(columns) / (terms + 1);
  const Eigen::Map<const MatrixXd> original(columns.data(), rows, terms + 1);
  MatrixXd data = original;
  const VectorXd scales = standardise(data);
  const std::vector<Index> independent = independent_columns(data, nested_rss);
  for (double& rss : nested_rss) rss = rss / scales[terms] / scales[terms];

  std::ranges::fill(coefficients, 0);
  std::vector<Index> used;
  if (!independent.empty()) {
    const Eigen::ColPivHouseholderQR<MatrixXd> qr(data(Eigen::all, independent));
    for (Index i = 0; i < qr.cols() && std::abs(qr.matrixQR()(i, i)) > kSmallestPivot; ++i) {
      used.push_back(independent[qr.colsPermutation().indices()[i]]);
    }
    const Index rank = std::ssize(used);
    const auto r = qr.matrixQR().topLeftCorner(rank, rank).triangularView<Eigen::Upper>();
    const auto add_solution = [&](VectorXd right_side) {
      r.solveInPlace(right_side);
      for (Index i = 0; i < rank; ++i) coefficients[used[i]] += right_side[i] * scales[used[i]];
    };
    VectorXd rotated = data.col(terms) / scales[terms];
    rotated.applyOnTheLeft(qr.householderQ().setLength(rank).adjoint());
    add_solution(rotated.head(rank));
    // With a large residual, QR's error grows with the squared condition number. One correction by
    // the seminormal equations (Björck, 1987) removes that.
    add_solution(
        r.transpose().solve(gradient(original, used, coefficients).cwiseProduct(scales(used))));
  }
  for (int term = 0; term < terms; ++term) {
    if (std::ranges::find(used, term) == used.end()) return term;
  }
  return std::nullopt;
}

}  // namespace aggcast::kernels::cpu
