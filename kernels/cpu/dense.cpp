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
      for (int s = 0; s < kRowsAtOnce; ++s) {
        const Lanes weight = broadcast(weights[s][inner * left.column_stride]);
        for (int r = 0; r < kRegisters; ++r) {
          sums[s][r] = multiply_add(weight, load(cells + r * kLanes), sums[s][r]);
        }
      }
    }
    for (int s = 0; s < kRowsAtOnce; ++s) {
      double* out = to.cells + std::min(first + s, end - 1) * to.row_stride + column;
      for (int r = 0; r < kRegisters; ++r) store(out + r * kLanes, sums[s][r]);
    }
  }
}

// Q' as groups of reflections, so that one pass over a strip applies a whole group and takes the
// products with the next.
class Reflections {
 public:
  static constexpr int kWidth = 2;  // of a strip, in registers

  explicit Reflections(const Tridiagonal& matrix)
      : order_(matrix.order()), groups_((order_ - 2 + kTogether) / kTogether) {
    // The groups before the first and after the last are zero.
    cells_.assign(std::ptrdiff_t{groups_ + 2} * order_ * kTogether, 0);
    overlaps_.resize(groups_);
    for (int group = 0; group < groups_; ++group) {
      for (int a = 0; a < kTogether && length(group) > a; ++a) {
        const int size = length(group) - a;
        const double* reflector = matrix.column(size);
        for (int i = 0; i < size; ++i) cells(group)[i * kTogether + a] = reflector[i];
        for (int b = 0; b < a; ++b) {
          overlaps_[group][a][b] = dot(reflector, matrix.column(length(group) - b), size);
        }
      }
    }
  }

  void apply(double* strip, std::ptrdiff_t stride) const {
    Products steps{};
    for (int group = -1; group < groups_; ++group) {
      const Products products = pass(group, steps, strip, stride);
      for (int a = 0; a < kTogether && group + 1 < groups_; ++a) {
        for (int r = 0; r < kWidth; ++r) {
          steps[a][r] = -products[a][r];
          for (int b = 0; b < a; ++b) steps[a][r] -= overlaps_[group + 1][a][b] * steps[b][r];
        }
      }
    }
  }

 private:
  static constexpr int kTogether = kLanes == 8 ? 4 : 2;  // as the registers allow
  using Products = std::array<std::array<Lanes, kWidth>, kTogether>;

  // Of the group's first reflector. Each later one is a row shorter.
  [[nodiscard]] int length(int group) const { return order_ - 1 - std::max(group, 0) * kTogether; }
  [[nodiscard]] double* cells(int group) const {
    return &cells_[std::ptrdiff_t{group + 1} * order_ * kTogether];
  }

  // Adds each of the group's reflectors times its step.
  Products pass(int group, const Products steps, double* row, std::ptrdiff_t stride) const {
    Products products{};
    const double *now = cells(group), *next = cells(group + 1);
    for (int left = length(group); left > 0;
         --left, row += stride, now += kTogether, next += kTogether) {
      std::array<Lanes, kWidth> values;
      for (int r = 0; r < kWidth; ++r) values[r] = load(row + r * kLanes);
      for (int a = 0; a < kTogether; ++a) {
        for (int r = 0; r < kWidth; ++r)
          values[r] = multiply_add(broadcast(now[a]), steps[a][r], values[r]);
      }
      for (int a = 0; a < kTogether; ++a) {
        for (int r = 0; r < kWidth; ++r) {
          products[a][r] = multiply_add(broadcast(next[a]), values[r], products[a][r]);
        }
      }
      for (int r = 0; r < kWidth; ++r) store(row + r * kLanes, values[r]);
    }
    return products;
  }

  int order_, groups_;
  Buffer cells_;  // by group and row
  std::vector<std::array<std::array<double, kTogether>, kTogether>> overlaps_;
};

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

void Dense::rotate(const Tridiagonal& by) {
  const Reflections reflections(by);
  for (int column = 0; column < columns_; column += Reflections::kWidth * kLanes) {
    reflections.apply(row(0) + column, stride_);
  }
}

}  // namespace aggcast::kernels::cpu
