#include "kernels/cpu/dense.hpp"

namespace aggcast::kernels::cpu {
namespace {

constexpr int kRowsAtOnce = 6;  // whose sums fill three quarters of the registers
constexpr int kRegisters = Dense::kRegisters;
using Strip = std::array<Lanes, kRegisters>;

struct Strided {
  double* cells;
  std::ptrdiff_t row_stride, column_stride = 1;
};

// Rows [first, end) of one strip of `left * right`. Spare places repeat the last row.
void multiply_strip(Strided to, Strided left, const Dense& right, int first, int end, int column) {
  const std::ptrdiff_t stride = right.stride();
  for (; first < end; first += kRowsAtOnce) {
    std::array<Strip, kRowsAtOnce> sums{};
    std::array<const double*, kRowsAtOnce> weights{};
    for (int s = 0; s < kRowsAtOnce; ++s) {
      weights[s] = left.cells + std::min(first + s, end - 1) * left.row_stride;
    }
    const double* cells = right.row(0) + column;
    for (int inner = 0; inner < right.rows(); ++inner, cells += stride) {
#pragma GCC unroll 6
      for (int s = 0; s < kRowsAtOnce; ++s) {
        const Lanes weight = broadcast(weights[s][inner * left.column_stride]);
#pragma GCC unroll 4
        for (int r = 0; r < kRegisters; ++r) {
          sums[s][r] = multiply_add(weight, load(cells + r * kLanes), sums[s][r]);
        }
      }
    }
#pragma GCC unroll 6
    for (int s = 0; s < kRowsAtOnce; ++s) {
      double* out = to.cells + std::min(first + s, end - 1) * to.row_stride + column;
#pragma GCC unroll 4
      for (int r = 0; r < kRegisters; ++r) store(out + r * kLanes, sums[s][r]);
    }
  }
}

}  // namespace

void Dense::resize(int rows, int columns) {
  rows_ = rows;
  columns_ = columns;
  // Not a power of two, to spread over cache sets.
  stride_ = round_up(columns, std::max(kStrip, 16)) + Tridiagonal::kBlock;
  cells_.reserve(rows * stride_);
  for (int i = 0; i < rows; ++i) std::fill(row(i) + columns, row(i) + stride_, 0.0);
}

void Dense::set_transposed(const Dense& other) {
  resize(other.columns(), other.rows());
  for (int i = 0; i < rows_; ++i) {
    for (int j = 0; j < columns_; ++j) row(i)[j] = other.row(j)[i];
  }
}

void Dense::set_product(const Dense& left, const Dense& right) {
  resize(left.rows(), right.columns());
  for (int column = 0; column < columns_; column += kStrip) {
    multiply_strip({row(0), stride_}, {left.row(0), left.stride_}, right, 0, rows_, column);
  }
}

void Dense::write_gram(Tridiagonal& gram) const {
  gram.resize(columns_);
  const Strided to{gram.column(0), gram.column(1) - gram.column(0)};
  for (int column = 0; column < gram.padded_order(); column += kStrip) {
    multiply_strip(to, {row(0), 1, stride_}, *this,
                   column / Tridiagonal::kBlock * Tridiagonal::kBlock, gram.padded_order(), column);
  }
}

// A strip stays in the cache while every reflection passes over it. One pass both applies a
// reflection and takes the products with the next, which is one row shorter.
void Dense::rotate(const Tridiagonal& by) {
  const std::ptrdiff_t stride = stride_;
  for (int column = 0; column < columns_; column += kStrip) {
    Strip products{};
    for (int k = rows_; k > 0; --k) {
      const double *now = by.column(std::min(k, rows_ - 1)), *next = by.column(k - 1);
      Strip sums{};
      double* cells = row(0) + column;
      for (int i = 0; i < k; ++i, cells += stride) {
        const Lanes weight = broadcast(now[i]), next_weight = broadcast(i + 1 < k ? next[i] : 0);
#pragma GCC unroll 4
        for (int r = 0; r < kRegisters; ++r) {
          const Lanes reflected = multiply_add(weight, products[r], load(cells + r * kLanes));
          store(cells + r * kLanes, reflected);
          sums[r] = multiply_add(next_weight, reflected, sums[r]);
        }
      }
      for (int r = 0; r < kRegisters; ++r) products[r] = -sums[r];
    }
  }
}

}  // namespace aggcast::kernels::cpu
