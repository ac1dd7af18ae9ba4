// A matrix stored by rows that are padded with zeros, and its products.
#pragma once

#include "kernels/cpu/tridiagonal.hpp"

namespace aggcast::kernels::cpu {

class Dense {
 public:
  /// Products are taken in strips of this many columns.
  static constexpr int kRegisters = kLanes == 8 ? 4 : 2, kStrip = kRegisters * kLanes;

  /// The caller then sets every cell but the padding.
  void resize(int rows, int columns);
  void set_transposed(const Dense& other);

  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }
  [[nodiscard]] std::ptrdiff_t stride() const { return stride_; }
  [[nodiscard]] double* row(int i) const { return &cells_[i * stride_]; }

  /// This becomes `left * right`.
  void set_product(const Dense& left, const Dense& right);
  /// Sets `gram` to this matrix's transpose times itself.
  void write_gram(Tridiagonal& gram) const;
  /// This becomes Q' times itself.
  void rotate(const Tridiagonal& by);

 private:
  int rows_ = 0, columns_ = 0;
  std::ptrdiff_t stride_ = 0;
  Buffer cells_;
};

}  // namespace aggcast::kernels::cpu
