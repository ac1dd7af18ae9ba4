// Ridge regression on a standardised design. One decomposition serves every penalty and every
// target on the same rows: of Z'Z from the running sums, or of Z Z' where the terms outnumber them.
#pragma once

#include "kernels/cpu/dual_rows.hpp"
#include "kernels/cpu/ridge_path.hpp"

namespace aggcast::kernels::cpu {

class RidgeSystem {
 public:
  RidgeSystem(const RegressionBatch& batch, const CentredRows& centred, Standardised& design)
      : design_(design), dual_(batch, centred), cross_(centred.width()) {}

  /// For `Standardised::select`.
  static bool reads_gram(int terms, int rows) { return terms < rows; }

  /// For the rows of `fit`, which the design has selected. Penalties are for terms of length 1.
  void decompose(const Regression& fit, std::span<const double> penalties) {
    if (design_.has_gram()) {
      set_correlations();
    } else {
      dual_.build(design_, fit, matrix_);
    }
    matrix_.decompose();
    penalties_.assign(penalties.begin(), penalties.end());
    path_.factorise(matrix_, penalties_);
  }

  void solve(const Regression& fit) {
    tss_ = design_.target(fit, cross_.data());
    rotated_ = design_.has_gram() ? cross_.data() : dual_.target(fit);
    if (tss_ == 0) std::fill_n(rotated_, matrix_.order(), 0.0);
    matrix_.rotate(rotated_);
    path_.solve(rotated_);
  }

  /// These take a position among the penalties.
  [[nodiscard]] double rss(int v) const {
    const double penalty = penalties_[v];
    if (!design_.has_gram()) return penalty * penalty * path_.z_dot_z(v);
    return std::max(tss_ - path_.c_dot_z(v) - penalty * path_.z_dot_z(v), 0.0);
  }
  /// The rows less the hat matrix's trace.
  [[nodiscard]] double dimensions_left(int v) const {
    return design_.dimensions() - matrix_.order() + penalties_[v] * path_.trace_of_inverse(v);
  }
  /// Until the next `solve`.
  const double* slopes(int v) {
    path_.copy_solution(v, rotated_);
    matrix_.rotate_back(rotated_);
    if (!design_.has_gram()) dual_.multiply(rotated_, cross_.data());
    return cross_.data();
  }

 private:
  void set_correlations() {
    matrix_.resize(design_.size());
    const double* scales = design_.scales();
    for (int j = 0; j < matrix_.padded_order(); ++j) {
      const double* products = design_.candidates().column(std::min(j, design_.size() - 1));
      double* column = matrix_.column(j);
      for (int i = 0; i < round_up(j + 1, Tridiagonal::kBlock); i += kLanes) {
        store(column + i, load(products + i) * load(scales + i) * scales[j]);
      }
    }
  }

  Standardised& design_;
  DualRows dual_;
  Tridiagonal matrix_;
  RidgePath path_;
  std::vector<double> penalties_;
  Buffer cross_;
  double* rotated_ = nullptr;
  double tss_ = 0;
};

}  // namespace aggcast::kernels::cpu
