// The triangle R of a QR decomposition, kept up to date as rows arrive. Unlike sums of products, it
// loses no digits to series that nearly repeat each other.
#pragma once

#include "kernels/cpu/buffer.hpp"
#include "kernels/cpu/lanes.hpp"

namespace aggcast::kernels::cpu {

class RunningQr {
 public:
  /// Starts from no rows. Only the first `pivots` columns are made triangular.
  void reset(int pivots, int columns);
  /// Takes on `other`'s triangle and the rows waiting for it, and then takes those in.
  void finish_from(const RunningQr& other);

  /// Cells left of the diagonal mean nothing. Whole lanes can be read from any cell.
  [[nodiscard]] double* row(int i) const { return &cells_[(kBlock + i) * stride_]; }
  /// The caller sets every column of it. Rows wait until there is a block of them, so the bits
  /// depend on the rows alone, however often a copy is finished on the way.
  double* next_row();
  /// Takes in the waiting rows.
  void finish() { take_in(0); }

  /// Column j's sum of squares, once the columns before `first` are projected out.
  [[nodiscard]] double squares(int j, int first) const;
  /// Takes column j for a combination of those before it: row j becomes zero, and what it held of
  /// the later columns goes to the rows below. No row may be waiting.
  void pass_over(int j);

 private:
  static constexpr int kBlock = 16;

  [[nodiscard]] double* waiting(int i) const { return &cells_[i * stride_]; }
  void take_in(int first_pivot);
  template <int Rows>
  void reflect(int first_pivot);

  int pivots_ = 0, columns_ = 0, waiting_ = 0;
  std::ptrdiff_t stride_ = 0;
  Buffer cells_;
};

}  // namespace aggcast::kernels::cpu
