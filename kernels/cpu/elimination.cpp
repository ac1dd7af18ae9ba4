#include "kernels/cpu/elimination.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels::cpu {

void Elimination::factorise(Moments& moments, int terms) {
  stride_ = round_up(moments.size(), kLanes);
  factors_.reserve(terms * stride_);
  inverse_pivots_.clear();
  for (int term = 0; term < terms; ++term) {
    const double* full = moments.column(term);
    double* column = factor(term);
    remainder(full, term, column);
    const bool usable = !is_constant(full[term], moments.mean(term), moments.rows()) &&
                        !is_spanned(column[term], full[term]);
    const double inverse_pivot = usable ? 1 / std::sqrt(column[term]) : 0;
    for (int i = 0; i < stride_; i += kLanes) store(column + i, inverse_pivot * load(column + i));
    inverse_pivots_.push_back(inverse_pivot);
  }
}

void Elimination::remainder(const double* full, int column, double* out) const {
  for (int i = 0; i < stride_; i += kLanes) {
    Lanes left = load(full + i);
    for (int a = 0; a < terms(); ++a) {
      left = multiply_add(broadcast(-factor(a)[column]), load(factor(a) + i), left);
    }
    store(out + i, left);
  }
}

double Elimination::column_remainder(double full, int row, int column) const {
  Lanes left = broadcast(full);
  for (int a = 0; a < terms(); ++a) {
    left = multiply_add(broadcast(-factor(a)[column]), broadcast(factor(a)[row]), left);
  }
  return left[0];
}

// Row j of the factor's inverse is (e_j - sum over a < j of L(j, a) row a) / L(j, j), and the
// squares of its column i sum to element i of the diagonal of G's inverse.
double Elimination::inflation(const Moments& moments) {
  const std::ptrdiff_t width = round_up(terms(), kLanes);
  scratch_.assign(terms() * width, 0);
  Lanes total{};
  for (int j = 0; j < terms(); ++j) {
    double* row = &scratch_[j * width];
    row[j] = 1;
    for (int i = 0; i <= j; i += kLanes) {
      Lanes inverse = load(row + i);
      for (int a = i; a < j; ++a) {
        inverse = multiply_add(broadcast(-factor(a)[j]), load(&scratch_[a * width + i]), inverse);
      }
      inverse *= inverse_pivots_[j];
      store(row + i, inverse);
      total += inverse * (inverse * load(moments.band(0) + i));
    }
  }
  return sum_of_lanes(total);
}

void Elimination::eliminate_from(double* cross) {
  reduced_.resize(terms());
  for (int a = 0; a < terms(); ++a) {
    reduced_[a] = cross[a] * inverse_pivots_[a];
    add_multiple(cross, cross, -reduced_[a], factor(a), static_cast<int>(stride_));
  }
}

void Elimination::subtract(int term, double coefficient) {
  for (int a = 0; a < terms(); ++a) reduced_[a] -= coefficient * factor(a)[term];
}

void Elimination::solve(double* coefficients) const {
  for (int a = terms() - 1; a >= 0; --a) {
    double left = reduced_[a];
    for (int b = terms() - 1; b > a; --b) left -= factor(a)[b] * coefficients[b];
    coefficients[a] = left * inverse_pivots_[a];
  }
}

}  // namespace aggcast::kernels::cpu
