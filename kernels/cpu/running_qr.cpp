#include "kernels/cpu/running_qr.hpp"

#include <array>
#include <cmath>

namespace aggcast::kernels::cpu {

void RunningQr::reset(int pivots, int columns) {
  pivots_ = pivots;
  columns_ = columns;
  waiting_ = 0;
  stride_ = round_up(columns, 2 * kLanes) + kLanes;  // odd in lanes, to spread over cache sets
  cells_.assign((kBlock + pivots) * stride_, 0);
}

void RunningQr::finish_from(const RunningQr& other) {
  if (pivots_ != other.pivots_ || columns_ != other.columns_) reset(other.pivots_, other.columns_);
  waiting_ = other.waiting_;
  std::copy_n(other.waiting(0), waiting_ * stride_, waiting(0));
  for (int i = 0; i < pivots_; ++i) {
    for (int j = i / kLanes * kLanes; j < columns_; j += kLanes) {
      store(row(i) + j, load(other.row(i) + j));
    }
  }
  finish();
}

double* RunningQr::next_row() {
  if (waiting_ == kBlock) finish();
  return waiting(waiting_++);
}

double RunningQr::squares(int j, int first) const {
  double sum = 0;
  for (int i = first; i <= std::min(j, pivots_ - 1); ++i) sum += row(i)[j] * row(i)[j];
  return sum;
}

void RunningQr::pass_over(int j) {
  std::copy_n(row(j), columns_, next_row());
  std::fill_n(row(j), columns_, 0.0);
  take_in(j + 1);
}

void RunningQr::take_in(int first_pivot) {
  if (waiting_ == 0) return;
  if (waiting_ <= 4) {
    reflect<4>(first_pivot);
  } else if (waiting_ <= 8) {
    reflect<8>(first_pivot);
  } else {
    reflect<kBlock>(first_pivot);
  }
  waiting_ = 0;
}

// One Householder reflection for each pivot, of its row and the waiting ones.
template <int Rows>
void RunningQr::reflect(int first_pivot) {
  std::fill(waiting(waiting_), waiting(Rows), 0.0);
  const std::ptrdiff_t stride = stride_;
  const int columns = columns_;
  double* const block = waiting(0);
  for (int j = first_pivot; j < pivots_; ++j) {
    std::array<Lanes, Rows> below;
    std::array<double, 4> sums{};
    for (int i = 0; i < Rows; ++i) {
      const double cell = block[i * stride + j];
      below[i] = broadcast(cell);
      sums[i % 4] += cell * cell;
    }
    const double below_squares = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    if (below_squares < 1e-280) continue;  // nearer to underflow, it would not be orthogonal
    double* const top = row(j);
    const double image = -std::copysign(std::sqrt(top[j] * top[j] + below_squares), top[j]);
    const Lanes head = broadcast(top[j] - image);
    const double scale = 1 / (image * head[0]);
    for (int c = (j + 1) / kLanes * kLanes; c < columns; c += kLanes) {
      std::array<Lanes, 4> products = {head * load(top + c)};
      for (int i = 0; i < Rows; ++i) {
        products[i % 4] = multiply_add(below[i], load(block + i * stride + c), products[i % 4]);
      }
      const Lanes step = scale * ((products[0] + products[1]) + (products[2] + products[3]));
      store(top + c, multiply_add(head, step, load(top + c)));
      for (int i = 0; i < Rows; ++i) {
        double* const cells = block + i * stride + c;
        store(cells, multiply_add(below[i], step, load(cells)));
      }
    }
    top[j] = image;
  }
}

}  // namespace aggcast::kernels::cpu
