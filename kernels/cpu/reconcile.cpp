// With C = [I, -A], the gain is the parts' rows of -W C' (C W C')^-1. W itself is never formed, and
// only C W C' is inverted, so a series without error variance simply keeps its forecast.
#include "kernels/cpu/reconcile.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace aggcast::kernels::cpu {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

// A gap is dependent on the others if they leave it less than this share of its variance.
constexpr double kDependent = 1e-11;

MatrixXd copy_of(const Matrix& matrix) {
  return Eigen::Map<const MatrixXd, 0, Eigen::OuterStride<>>(
      matrix.data, matrix.rows, matrix.columns, Eigen::OuterStride<>(matrix.stride));
}

// Schäfer and Strimmer (2005). Both sums over pairs of series follow from sums over dates.
double shrinkage_of(MatrixXd errors, const VectorXd& variances) {
  const auto dates = static_cast<double>(errors.rows());
  for (Index series = 0; series < errors.cols(); ++series) {
    errors.col(series) *= variances[series] > 0 ? 1 / std::sqrt(variances[series]) : 0;
  }
  const MatrixXd squares = errors.cwiseAbs2();
  const MatrixXd gram = errors.rows() < errors.cols() ? MatrixXd(errors * errors.transpose())
                                                      : MatrixXd(errors.transpose() * errors);
  const double own = squares.colwise().sum().squaredNorm();
  const double correlations = (gram.squaredNorm() - own) / (dates * dates);
  const double products = squares.rowwise().sum().squaredNorm() - squares.squaredNorm();
  constexpr double kRoundOff = 1e-13;
  if (!(correlations > kRoundOff * own / (dates * dates))) return 1;
  const double noise = (products - dates * correlations) / (dates * (dates - 1));
  return std::clamp(noise / correlations, 0.0, 1.0);
}

// Cholesky's factor L of the gaps that are independent, each the least dependent of those left.
struct PivotedFactor {
  PivotedFactor(const MatrixXd& covariance, const VectorXd& scale)
      : order(covariance.rows()), lower(MatrixXd::Zero(covariance.rows(), covariance.rows())) {
    std::iota(order.begin(), order.end(), 0);
    const Index size = covariance.rows();
    VectorXd left = covariance.diagonal();
    const auto share = [&](Index gap) { return scale[gap] > 0 ? left[gap] / scale[gap] : 0; };
    for (; rank < size; ++rank) {
      const auto best = std::ranges::max_element(order.begin() + rank, order.end(), {}, share);
      if (share(*best) < kDependent) break;
      lower.row(rank).swap(lower.row(best - order.begin()));
      std::swap(order[rank], *best);
      const double root = std::sqrt(left[order[rank]]);
      auto column = lower.col(rank).tail(size - rank);
      column.noalias() =
          lower.bottomLeftCorner(size - rank, rank) * lower.row(rank).head(rank).transpose();
      for (Index i = rank + 1; i < size; ++i) {
        lower(i, rank) = (covariance(order[i], order[rank]) - lower(i, rank)) / root;
        left[order[i]] -= lower(i, rank) * lower(i, rank);
      }
      lower(rank, rank) = root;
    }
  }

  std::vector<Index> order;
  MatrixXd lower;
  Index rank = 0;
};

}  // namespace

void reconcile(const ReconcileBatch& batch, const ReconcileResult& result) {
  const MatrixXd multipliers = copy_of(batch.multipliers);
  const Index aggregates = multipliers.rows(), parts = multipliers.cols();
  const VectorXd variances = Eigen::Map<const VectorXd>(batch.variances, aggregates + parts);

  // `links` is the covariance of the parts' errors with the gaps, its sign reversed.
  MatrixXd links = variances.tail(parts).asDiagonal() * multipliers.transpose();
  MatrixXd covariance = multipliers * links;
  covariance.diagonal() += variances.head(aggregates);
  const VectorXd scale = covariance.diagonal();
  *result.shrinkage = 1;
  if (batch.errors.rows > 0) {
    const MatrixXd errors = copy_of(batch.errors);
    const double shrinkage = *result.shrinkage = shrinkage_of(errors, variances);
    const double each = (1 - shrinkage) / static_cast<double>(errors.rows());
    const MatrixXd gaps =
        errors.leftCols(aggregates) - errors.rightCols(parts) * multipliers.transpose();
    covariance *= shrinkage;
    covariance.noalias() += each * gaps.transpose() * gaps;
    links *= shrinkage;
    links.noalias() -= each * errors.rightCols(parts).transpose() * gaps;
  }

  const PivotedFactor factor(covariance, scale);
  MatrixXd solved(parts, factor.rank);
  for (Index i = 0; i < factor.rank; ++i) solved.col(i) = links.col(factor.order[i]);
  const auto lower = factor.lower.topLeftCorner(factor.rank, factor.rank);
  lower.transpose().triangularView<Eigen::Upper>().solveInPlace<Eigen::OnTheRight>(solved);
  lower.triangularView<Eigen::Lower>().solveInPlace<Eigen::OnTheRight>(solved);
  Eigen::Map<MatrixXd> gain(result.gain, parts, aggregates);
  gain.setZero();
  for (Index i = 0; i < factor.rank; ++i) gain.col(factor.order[i]) = solved.col(i);
  *result.rank = static_cast<std::int32_t>(factor.rank);
}

}  // namespace aggcast::kernels::cpu
