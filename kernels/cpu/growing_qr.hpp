// The QR decomposition of a constant and of columns that come and go at the end, by Gram-Schmidt.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "kernels/cpu/products.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels::cpu {

class GrowingQr {
 public:
  /// Holds the constant alone.
  void start(int rows) {
    if (round_up(rows, kTile) != width_) capacity_ = 0;
    rows_ = rows;
    width_ = round_up(rows, kTile);
    size_ = removed_ = 0;
    followed_.clear();
    residual_.assign(width_, 0);
    std::fill_n(residual_.data(), rows, 1.0);
    add(residual_.data());
  }

  [[nodiscard]] int rows() const { return rows_; }
  /// With the constant.
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int df() const { return rows_ - size_; }
  /// Column `j` of R, down to the diagonal.
  [[nodiscard]] const double* r(int j) const {
    return &triangle_[std::size_t{1} * j * (j + 1) / 2];
  }

  /// Regresses `values` on the columns, and returns the RSS.
  double project(const double* values) {
    if (values != residual_.data()) std::copy_n(values, rows_, residual_.data());
    squares_ = dot(residual_.data(), residual_.data(), rows_);
    coordinates_.assign(size_, 0);
    const double left = remove_columns();
    // Where a digit has cancelled, a second pass removes what round-off left.
    return left < squares_ / 100 ? remove_columns() : left;
  }
  /// These are of the latest projection.
  [[nodiscard]] std::span<const double> coordinates() const { return coordinates_; }
  [[nodiscard]] std::vector<double> coefficients() const {
    std::vector<double> solution = coordinates_;
    for (int j = size_ - 1; j >= 0; --j) {
      solution[j] /= r(j)[j];
      for (int i = 0; i < j; ++i) solution[i] -= r(j)[i] * solution[j];
    }
    return solution;
  }

  /// The RSS of one `target` since `start`. Only the columns that are new since the last call
  /// cost anything, unless some have gone.
  double update_target(const double* target) {
    if (removed_ == 0) {
      target_residual_.assign(width_, 0);
      std::copy_n(target, rows_, target_residual_.data());
    }
    double* residual = target_residual_.data();
    for (; removed_ < size_; ++removed_) {
      Lanes sum{};
      for (int i = 0; i < rows_; i += kLanes) {
        sum = multiply_add(load(q_.at(removed_, i)), load(residual + i), sum);
      }
      const double weight = -sum_of_lanes(sum);
      add_rows<1>(q_, removed_, removed_ + 1, width_, {{{residual, residual, &weight, 1}}});
    }
    return dot(residual, residual, rows_);
  }
  /// Padded with zeros.
  [[nodiscard]] const double* target_residual() const { return target_residual_.data(); }

  /// Passes over a column that the others span. Its mean must not dwarf its deviation.
  void add(const double* values) {
    const double left = project(values);
    if (is_spanned(left, squares_) || size_ == rows_) return;
    if (size_ == capacity_) grow();
    double* column = &triangle_[std::size_t{1} * size_ * (size_ + 1) / 2];
    std::ranges::copy(coordinates_, column);
    column[size_] = std::sqrt(left);
    const double scale = 1 / column[size_];
    for (int i = 0; i < width_; i += kLanes) store(q_.at(size_, i), scale * load(&residual_[i]));
    ++size_;
  }

  /// Makes the columns those that `add_for(member)` adds for each of `members`. What they have in
  /// common with the start of the previous list is not done again.
  template <class Add>
  void follow(std::span<const int> members, Add add_for) {
    const auto common = std::ranges::mismatch(followed_, members, {}, &Followed::member);
    followed_.erase(common.in1, followed_.end());
    size_ = size_after(static_cast<int>(followed_.size()));
    if (removed_ > size_) removed_ = 0;
    for (const int member : members.subspan(followed_.size())) {
      add_for(member);
      followed_.push_back({member, size_});
    }
  }
  /// The size that the first `members` of that list gave.
  [[nodiscard]] int size_after(int members) const {
    return members == 0 ? 1 : followed_[members - 1].size;
  }

 private:
  struct Followed {
    int member, size;
  };

  double remove_columns() {
    double* residual = residual_.data();
    if (size_ > 0) {
      dot_rows<1>(q_, size_, rows_, {residual}, {products_.data()});
      for (int j = 0; j < size_; ++j) {
        coordinates_[j] += products_[j];
        products_[j] = -products_[j];
      }
      add_rows<1>(q_, 0, size_, width_, {{{residual, residual, products_.data(), 1}}});
    }
    return dot(residual, residual, rows_);
  }

  void grow() {
    capacity_ = std::max(2 * capacity_, 16);
    RowPanel larger;
    larger.resize(capacity_, width_);
    for (int tile = 0; size_ > 0 && tile < width_; tile += kTile) {
      std::copy_n(q_.at(0, tile), size_ * kTile, larger.at(0, tile));
    }
    q_ = std::move(larger);
    triangle_.resize(std::size_t{1} * capacity_ * (capacity_ + 1) / 2);
    products_.resize(capacity_);
  }

  int rows_ = 0, width_ = 0, size_ = 0, capacity_ = 0;
  RowPanel q_;  // a row for each column
  Buffer residual_, target_residual_;
  int removed_ = 0;     // the columns that are out of the target's residual
  double squares_ = 0;  // of what was projected
  std::vector<double> triangle_, coordinates_, products_;
  std::vector<Followed> followed_;
};

}  // namespace aggcast::kernels::cpu
