// Deletes one column after another from a regression. With V the inverse of X'X, deleting j adds
// b[j]^2 / V[j, j] to the RSS and takes a matrix of rank one from V. Only the diagonal and the
// deleted columns of V are ever brought up to date, so every path starts from the same V.
#pragma once

#include <bit>

#include "kernels/cpu/gets_columns.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels::cpu {

class Deletions {
 public:
  /// The columns of `qr` from `first` on may go, and are counted from there. It has just projected
  /// the target, which left `rss`. A column's squared t is to be divided by `inflation_of(column)`.
  void start(const GrowingQr& qr, int first, double rss, const auto& inflation_of) {
    size_ = qr.size() - first;
    width_ = round_up(std::max(size_, 1), kTile);
    first_rss_ = std::max(rss, kExactFitShare);
    first_df_ = qr.df();
    for (Buffer* vector : {&first_slopes_, &slopes_, &diagonal_, &losses_, &column_}) {
      vector->reserve(width_);
    }
    discounts_.assign(width_, 1);
    for (int j = 0; j < size_; ++j) discounts_[j] = 1 / inflation_of(j);
    weights_.resize(size_);
    inverse_.resize(size_ + 1, width_);
    downdates_.resize(size_ + 1, width_);
    invert(qr, first);
    restore();
  }

  /// Takes back every deletion.
  void restore() {
    std::copy_n(first_slopes_.data(), size_, slopes_.data());
    std::copy_n(first_diagonal_.data(), round_up(size_, kLanes), diagonal_.data());
    std::fill(&slopes_[size_], &slopes_[round_up(size_, kLanes)], kGone);
    rss_ = first_rss_;
    deleted_ = 0;
    rank();
  }

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] double rss() const { return rss_; }
  [[nodiscard]] int df() const { return first_df_ + deleted_; }
  [[nodiscard]] bool has(int column) const { return slopes_[column] != kGone; }
  /// What deleting it would add to the RSS.
  [[nodiscard]] double loss(int column) const {
    return slopes_[column] * slopes_[column] / std::max(diagonal_[column], 1.0);
  }
  [[nodiscard]] double corrected_loss(int column) const { return losses_[column]; }
  /// The column with the smallest corrected loss, or -1 if none is left.
  [[nodiscard]] int weakest() const { return weakest_; }

  void remove(int column) {
    for (int d = 0; d < deleted_; ++d) weights_[d] = -*downdates_.at(d, column);
    double* values = column_.data();
    for (int j = 0; j < width_; j += kLanes) store(values + j, load(inverse_.at(column, j)));
    add_rows<1>(downdates_, 0, deleted_, width_, {{{values, values, weights_.data(), 1}}});
    const double scale = 1 / std::sqrt(std::max(diagonal_[column], 1.0));
    const Lanes step = broadcast(-scale * slopes_[column]);
    rss_ += loss(column);
    slopes_[column] = kGone;
    double *slopes = slopes_.data(), *diagonal = diagonal_.data();
    for (int j = 0, width = width_, size = size_; j < width; j += kLanes) {
      const Lanes downdate = scale * load(values + j);
      store(downdates_.at(deleted_, j), downdate);
      if (j >= size) continue;
      store(slopes + j, multiply_add(step, downdate, load(slopes + j)));
      store(diagonal + j, multiply_add(-downdate, downdate, load(diagonal + j)));
    }
    ++deleted_;
    rank();
  }

 private:
  static constexpr double kGone = HUGE_VAL;

  // V is the sum of w w' over the columns w of R's inverse, which borrow the downdates' place.
  void invert(const GrowingQr& qr, int first) {
    double* sum = column_.data();
    first_diagonal_.assign(width_, 0);
    for (int j = 0; j < size_; ++j) {
      const double* r = qr.r(first + j) + first;
      add_rows<1>(downdates_, 0, j, width_, {{{sum, nullptr, r, 1}}});
      sum[j] = -1;
      set_row(downdates_, j, -1 / r[j], sum, width_);
    }
    for (int j = 0; j < size_; ++j) {
      add_rows<1>(downdates_, j, size_, width_, {{{sum, nullptr, downdates_.at(j, j), kTile}}});
      set_row(inverse_, j, 1, sum, width_);
      first_diagonal_[j] = sum[j];
    }
    add_rows<1>(downdates_, 0, size_, width_,
                {{{first_slopes_.data(), nullptr, qr.coordinates().data() + first, 1}}});
  }

  // No column is longer than 1, so only round-off could take V's diagonal below that.
  void rank() {
    double* losses = losses_.data();
    const double *slopes = slopes_.data(), *diagonal = diagonal_.data(),
                 *discounts = discounts_.data();
    const int size = size_;
    Lanes least = broadcast(-HUGE_VAL);  // negated
    for (int j = 0; j < size; j += kLanes) {
      const Lanes loss = load(discounts + j) * load(slopes + j) * load(slopes + j) /
                         larger(load(diagonal + j), broadcast(1));
      store(losses + j, loss);
      least = larger(least, -loss);
    }
    least = -largest_lane(least);
    weakest_ = -1;
    for (int j = 0; j < size && deleted_ < size; j += kLanes) {
      if (const unsigned found = equal_lanes(load(losses + j), least)) {
        weakest_ = j + std::countr_zero(found);
        return;
      }
    }
  }

  int size_ = 0, width_ = 0, first_df_ = 0, deleted_ = 0, weakest_ = -1;
  double first_rss_ = 0, rss_ = 0;
  RowPanel inverse_, downdates_;
  Buffer first_slopes_, first_diagonal_, slopes_, diagonal_, discounts_, losses_, column_;
  std::vector<double> weights_;
};

}  // namespace aggcast::kernels::cpu
