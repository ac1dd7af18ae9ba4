// The lasso's exact path, for terms and a target of length 1. It follows the bound m downwards,
// where each term's product with the residual is at most m times its weight, and equal to that for
// the selected terms. Between two knots the selection is fixed, and everything is linear in m.
//
// The selection is held as an orthonormal basis. A basis vector's row has its product with every
// term, and then its coefficient on each selected term. A term enters by one Gram-Schmidt step and
// leaves by one reflection, so no step solves a system.
#pragma once

#include <span>
#include <vector>

#include "kernels/cpu/standardised.hpp"

namespace aggcast::kernels::cpu {

class LassoHomotopy {
 public:
  explicit LassoHomotopy(Standardised& design) : design_(design) {}

  /// Selects nothing. `cross` has the target's products with the terms. Both arrays are padded to
  /// whole lanes, and a term of infinite weight never enters. `weights` must last for the path.
  void start(const double* cross, const double* weights);

  /// The bound down to which the selection holds; 0 at the end of the path.
  [[nodiscard]] double knot() const { return knot_; }
  void pass_knot();

  [[nodiscard]] int size() const { return static_cast<int>(members_.size()); }
  [[nodiscard]] std::span<const int> members() const { return members_; }
  [[nodiscard]] double rss(double bound) const { return unexplained_ + bound * bound * curvature_; }
  [[nodiscard]] double slope(int member, double bound) const {
    return -(at_zero_[terms_ + member] + bound * per_bound_[terms_ + member]);
  }

 private:
  [[nodiscard]] int used_width() const { return round_up(terms_ + size(), kLanes); }
  void find_knot();
  void add(int term);
  void drop(int member);
  void account_for_row(int row, double sign);

  Standardised& design_;
  const double* weights_ = nullptr;
  int terms_ = 0, width_ = 0;  // both padded; a row's coefficients start at `terms_`
  int most_ = 0;               // members
  RowPanel basis_;
  /// Laid out as a row: the products with the residual, then minus the slopes.
  Buffer at_zero_, per_bound_;
  /// For each basis vector, the fit's coordinate is `target_ - bound * pull_`.
  Buffer target_, pull_;
  Buffer open_weights_;  // infinite for a member
  Buffer remaining_;     // each term's squared distance from the basis
  Buffer signs_, knots_, sum_, reflector_;
  std::vector<int> members_;
  double unexplained_ = 1, curvature_ = 0, knot_ = 0;
  int next_ = 0;  // the place in a row of what enters or leaves at the knot
};

}  // namespace aggcast::kernels::cpu
