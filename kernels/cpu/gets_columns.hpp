// One fit's columns for general-to-specific selection: the terms, and then an impulse for each row.
// Terms and target are centred and have length 1, or are zero if they are constant.
#pragma once

#include <vector>

#include "kernels/cpu/centred_rows.hpp"
#include "kernels/cpu/growing_qr.hpp"

namespace aggcast::kernels::cpu {

/// Positions among the columns.
using Members = std::vector<int>;

class GetsColumns {
 public:
  /// The mean is `shift + offset`, so that a large one costs no digits.
  struct Units {
    double shift, offset, length;
    bool is_dummy;  ///< It has at most two values.
  };

  void read(const RegressionBatch& batch, const Regression& fit) {
    list_rows(batch, fit, fit.first, fit.last, rows_);
    stride_ = round_up(rows(), kLanes);
    terms_ = batch.designs[fit.design].size;
    values_.reserve((terms_ + 3) * stride_);
    units_.clear();
    for (const Term term : terms_of(batch, fit)) append({batch.data, term});
    append(target_of(batch, fit));
    std::fill_n(impulse() - stride_, 2 * stride_, 0.0);
    *impulse() = 1;
  }

  [[nodiscard]] int rows() const { return static_cast<int>(rows_.size()); }
  [[nodiscard]] int terms() const { return terms_; }
  [[nodiscard]] const double* operator[](int member) const {
    return member < terms_ ? &values_[member * stride_] : impulse() - (member - terms_);
  }
  [[nodiscard]] const double* target() const { return &values_[terms_ * stride_]; }
  [[nodiscard]] bool is_dummy(int member) const {
    return member >= terms_ || units_[member].is_dummy;
  }
  [[nodiscard]] const Units& units(int term) const { return units_[term]; }
  [[nodiscard]] const Units& target_units() const { return units_.back(); }
  /// An impulse's row in the data.
  [[nodiscard]] int row_of(int member) const { return rows_[member - terms_]; }

  /// Makes `qr` that of `members`, over the rows that it has.
  GrowingQr& decompose(std::span<const int> members, GrowingQr& qr) const {
    qr.follow(members, [&](int member) { qr.add((*this)[member]); });
    return qr;
  }

 private:
  // Every impulse is a window on one column, which has its 1 here.
  [[nodiscard]] double* impulse() const { return &values_[(terms_ + 2) * stride_]; }

  void append(const TermValues& values) {
    double* column = &values_[std::ssize(units_) * stride_];
    const int size = rows();
    const double shift = values[rows_[0]];
    for (int i = 0; i < size; ++i) column[i] = values[rows_[i]] - shift;
    std::fill(column + size, column + stride_, 0.0);
    const double* other = std::find_if(column, column + size, [](double x) { return x != 0; });
    const bool is_dummy =
        std::all_of(column, column + size, [&](double x) { return x == 0 || x == *other; });
    Lanes sum{};
    for (int i = 0; i < size; i += kLanes) sum += load(column + i);
    const double offset = sum_of_lanes(sum) / size;
    for (int i = 0; i < size; ++i) column[i] -= offset;
    const double squares = dot(column, column, size);
    const double length = is_constant(squares, shift + offset, size) ? 0 : std::sqrt(squares);
    const double scale = length > 0 ? 1 / length : 0;
    for (int i = 0; i < size; i += kLanes) store(column + i, scale * load(column + i));
    units_.push_back({shift, offset, length, is_dummy});
  }

  std::vector<int> rows_;
  int terms_ = 0;
  std::ptrdiff_t stride_ = 0;
  Buffer values_;
  std::vector<Units> units_;
};

}  // namespace aggcast::kernels::cpu
