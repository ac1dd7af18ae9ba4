#include "kernels/cpu/ets_likelihood.hpp"

#include "kernels/cpu/ets_passes.hpp"
#include "kernels/cpu/lane_functions.hpp"

namespace aggcast::kernels::cpu {
namespace {

using ets_passes::Columns;
using ets_passes::kMostColumns;
using ets_passes::Passes;

// Eliminates the states from the Hessian, last first, with the gradient as one more row.
void eliminate_states(Passes& passes, const Columns& columns, EtsQuadratic& out) {
  auto& hessian = passes.gram;
  const int count = columns.count, parameters = columns.parameters;
  Lanes gradient[kMostColumns], whole[kMostColumns], inverse[kMostColumns], gain = {};
  for (int j = 0; j < count; ++j) {
    gradient[j] = passes.gradient[columns.unknown[j]];
    whole[j] = hessian[j][j];
    for (int i = 0; i < parameters && i <= j; ++i) {
      hessian[j][i] += passes.tangents[j].mixed[columns.unknown[i]];
      if (j < parameters) hessian[j][i] += passes.tangents[i].mixed[columns.unknown[j]];
    }
  }
  for (int k = count - 1; k >= parameters; --k) {
    // A state that the others can stand in for stays where it is.
    // NOLINTNEXTLINE(clang-analyzer-security.ArrayBound): it cannot see the bounds of `columns`
    inverse[k] = hessian[k][k] > 1e-11 * whole[k] ? 1 / hessian[k][k] : Lanes{};
    gain = multiply_add(gradient[k] * inverse[k], gradient[k], gain);
    for (int j = 0; j < k; ++j) {
      const Lanes factor = -hessian[k][j] * inverse[k];
      gradient[j] = multiply_add(factor, gradient[k], gradient[j]);
      for (int i = 0; i <= j; ++i)
        hessian[j][i] = multiply_add(factor, hessian[k][i], hessian[j][i]);
    }
  }

  out = EtsQuadratic{.loss = passes.loss, .exact = passes.exact};
  const auto solve = [&](Lanes* states, const auto& right_side) {
    for (int k = parameters; k < count; ++k) {
      Lanes sum = right_side(k);
      for (int j = parameters; j < k; ++j) {
        sum = multiply_add(hessian[k][j], states[columns.unknown[j] - kSmoothingParameters], sum);
      }
      states[columns.unknown[k] - kSmoothingParameters] = -sum * inverse[k];
    }
  };
  solve(out.state_step, [&](int k) { return gradient[k]; });
  // The loss is the logarithm of the sum of squares, of which this share would be left.
  const Lanes left = larger(1 - gain / (passes.variance * passes.observations), broadcast(1e-6));
  out.state_gain = -0.5 * passes.observations * logarithm(left);
  const Lanes precision = 1 / (left * passes.variance);
  for (int j = 0; j < parameters; ++j) {
    const int row = columns.unknown[j];
    solve(out.state_drift[row], [&](int k) { return hessian[k][j]; });
    out.gradient[row] = precision * gradient[j];
    for (int i = 0; i <= j; ++i) {
      const int column = columns.unknown[i];
      out.hessian[row][column] = out.hessian[column][row] = precision * hessian[j][i];
    }
  }
}

}  // namespace

EtsLikelihood::EtsLikelihood(int form, int cycle, std::vector<EtsPeriod>& scratch)
    : form_(form), cycle_(ets_form(form).season == EtsPart::none ? 1 : cycle), periods_(scratch) {}

void EtsLikelihood::load(int lane, const EtsSeries& series, double shift, double scale) {
  int observations = 0;
  for (int t = 0; t < std::ssize(periods_); ++t) {
    const bool seen = t < series.rows && !std::isnan(series.values[t]);
    periods_[t].value[lane] = seen ? (series.values[t] - shift) * scale : 0;
    periods_[t].seen[lane] = seen ? 1 : 0;
    observations += seen ? 1 : 0;
  }
  rows_[lane] = series.rows;
  observations_[lane] = observations;
}

void EtsLikelihood::expand(const EtsPoint<Lanes>& point, EtsQuadratic& quadratic) {
  const EtsForm form = ets_form(form_);
  const Columns columns(form, cycle_);
  Passes passes(point, periods_.data());
  passes.cycle = cycle_;
  passes.longest = static_cast<int>(largest_lane(rows_)[0]);
  passes.relative_errors = form.error == EtsPart::multiplicative;
  passes.rows = rows_;
  passes.observations = observations_;
  ets_passes::run(form_, passes, columns);
  eliminate_states(passes, columns, quadratic);
}

}  // namespace aggcast::kernels::cpu
