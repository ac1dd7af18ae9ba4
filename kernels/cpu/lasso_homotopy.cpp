#include "kernels/cpu/lasso_homotopy.hpp"

#include <bit>
#include <cmath>

#include "kernels/cpu/tridiagonal.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels::cpu {
namespace {

// Where `gap`, at bound 0, is closed at `rate`. Round-off can make a knot overdue.
Lanes knots_of(Lanes gap, Lanes rate) {
  return gap > 0 ? (rate > 0 ? gap / rate : broadcast(HUGE_VAL)) : Lanes{};
}

}  // namespace

void LassoHomotopy::start(const double* cross, const double* weights) {
  weights_ = weights;
  terms_ = round_up(design_.size(), kLanes);
  most_ = std::min(design_.predictors(), design_.dimensions());
  width_ = round_up(terms_ + most_, kTile);
  basis_.resize(most_, width_);
  for (Buffer* row : {&at_zero_, &per_bound_}) row->assign(width_, 0);
  for (Buffer* row : {&knots_, &sum_, &open_weights_}) row->reserve(width_);
  for (Buffer* column : {&target_, &pull_, &signs_}) column->assign(round_up(most_, kLanes), 0);
  remaining_.assign(terms_, 1);
  std::copy_n(cross, terms_, at_zero_.data());
  std::copy_n(weights, terms_, open_weights_.data());
  members_.clear();
  unexplained_ = 1;
  curvature_ = 0;
  knot_ = HUGE_VAL;
  find_knot();
}

// A term can only enter with the sign that its product has at bound 0, and only leave if its slope
// has the wrong sign there. So no step undoes the one before it.
void LassoHomotopy::find_knot() {
  const bool can_grow = size() < most_ && !is_exact_fit(unexplained_, 1);
  const int first = can_grow ? 0 : terms_, end = used_width();
  double* knots = knots_.data();
  Lanes highest{};
  for (int j = first; j < terms_; j += kLanes) {
    const Lanes product = load(&at_zero_[j]), change = load(&per_bound_[j]);
    const Lanes gap = load(&remaining_[j]) > kSpannedShare ? magnitude(product) : Lanes{};
    const Lanes knot = knots_of(gap, load(&open_weights_[j]) - (product > 0 ? change : -change));
    store(knots + j, knot);
    highest = larger(knot, highest);
  }
  for (int j = terms_; j < end; j += kLanes) {
    const Lanes sign = load(&signs_[j - terms_]);
    const Lanes knot = knots_of(sign * load(&at_zero_[j]), -sign * load(&per_bound_[j]));
    store(knots + j, knot);
    highest = larger(knot, highest);
  }
  highest = largest_lane(highest);
  knot_ = std::min(knot_, highest[0]);
  for (int j = first; j < end; j += kLanes) {
    if (const unsigned found = equal_lanes(load(knots + j), highest)) {
      next_ = j + std::countr_zero(found);
      return;
    }
  }
}

void LassoHomotopy::pass_knot() {
  if (next_ < terms_) {
    add(next_);
  } else {
    drop(next_ - terms_);
  }
  unexplained_ = 1 - dot(target_.data(), target_.data(), size());
  curvature_ = dot(pull_.data(), pull_.data(), size());
  find_knot();
}

void LassoHomotopy::account_for_row(int row, double sign) {
  const Lanes target = broadcast(-sign * target_[row]), pull = broadcast(sign * pull_[row]);
  double *at_zero = at_zero_.data(), *per_bound = per_bound_.data(), *remaining = remaining_.data();
  const int terms = terms_, end = used_width();
  for (int j = 0; j < end; j += kLanes) {
    const Lanes cells = load(basis_.at(row, j));
    store(at_zero + j, multiply_add(target, cells, load(at_zero + j)));
    store(per_bound + j, multiply_add(pull, cells, load(per_bound + j)));
    if (j < terms) store(remaining + j, multiply_add(-sign * cells, cells, load(remaining + j)));
  }
}

void LassoHomotopy::add(int term) {
  Candidates& candidates = design_.candidates();
  if (!design_.moments().started(term)) {
    candidates.start_with_runners_up(term, [&](int other) { return knots_[other]; });
  }
  const double *products = candidates.column(term), *scales = design_.scales();
  const int row = size();
  members_.push_back(term);
  const int terms = terms_, end = used_width();
  double* sum = sum_.data();
  add_rows<1>(basis_, 0, row, end, {{{sum, nullptr, basis_.at(0, term), kTile}}});
  sum[terms + row] = -1;
  const double inverse = 1 / std::sqrt(remaining_[term]), scale = scales[term];
  for (int j = 0; j < terms; j += kLanes) {
    const Lanes correlations = load(products + j) * load(scales + j) * scale;
    store(basis_.at(row, j), inverse * (correlations - load(sum + j)));
  }
  for (int j = terms; j < end; j += kLanes) store(basis_.at(row, j), -inverse * load(sum + j));
  for (int j = end; j < width_; j += kLanes) store(basis_.at(row, j), Lanes{});

  signs_[row] = std::copysign(1.0, at_zero_[term]);
  target_[row] = inverse * at_zero_[term];
  pull_[row] = inverse * (signs_[row] * weights_[term] - per_bound_[term]);
  open_weights_[term] = HUGE_VAL;
  account_for_row(row, 1);
}

// After the reflection the last basis vector alone needs this member, and goes with it.
void LassoHomotopy::drop(int member) {
  const int rows = size(), last = rows - 1, end = used_width();
  reflector_.assign(round_up(rows, kLanes), 0);
  double *reflector = reflector_.data(), *sum = sum_.data();
  for (int row = 0; row < rows; ++row) reflector[row] = *basis_.at(row, terms_ + member);
  make_reflector(reflector, rows);
  add_rows<1>(basis_, 0, rows, end, {{{sum, nullptr, reflector, 1}}});
  for (int tile = 0; tile < end; tile += kTile) {
    for (int row = 0; row < rows; ++row) {
      double* cells = basis_.at(row, tile);
      add_multiple(cells, cells, -reflector[row], sum + tile, kTile);
    }
  }
  reflect(reflector, rows, target_.data());
  reflect(reflector, rows, pull_.data());
  account_for_row(last, -1);
  target_[last] = pull_[last] = 0;
  open_weights_[members_[member]] = weights_[members_[member]];

  const auto fill_gap = [](double& gap, double& final) {
    gap = final;
    final = 0;
  };
  const int gap = terms_ + member, final = terms_ + last;
  for (int row = 0; row < last; ++row) fill_gap(*basis_.at(row, gap), *basis_.at(row, final));
  fill_gap(at_zero_[gap], at_zero_[final]);
  fill_gap(per_bound_[gap], per_bound_[final]);
  fill_gap(signs_[member], signs_[last]);
  members_[member] = members_[last];
  members_.pop_back();
}

}  // namespace aggcast::kernels::cpu
