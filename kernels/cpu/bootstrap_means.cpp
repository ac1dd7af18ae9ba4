#include "kernels/cpu/bootstrap_means.hpp"

#include <vector>

#include "kernels/cpu/lane_loops.hpp"

namespace aggcast::kernels::cpu {
namespace {

// Columns go in groups, whose sums fill the registers: with a tile's registers for the means, and
// with `kPartners` other columns for the spreads.
constexpr int kGroup = kLanes == 8 ? 6 : 3, kPartners = 3;

// How often each resample of a tile drew each row.
class TileCounts {
 public:
  explicit TileCounts(int rows)
      : rows_(rows),
        drawn_(std::size_t{kResampleTile} * rows),
        whole_(drawn_.size()),
        counts_(rows) {}

  void draw(const Resampling& resampling, int first) {
    draw_rows(resampling, rows_, first, drawn_.data());
    std::ranges::fill(whole_, 0);
    std::int32_t* const whole = whole_.data();
    for (std::size_t cell = 0; cell < drawn_.size(); cell += kResampleTile) {
      const std::int32_t* const drawn = &drawn_[cell];
#pragma GCC unroll 32
      for (int r = 0; r < kResampleTile; ++r) ++whole[std::ptrdiff_t{drawn[r]} * kResampleTile + r];
    }
    for (int r = resampling.resamples - first; r < kResampleTile; ++r) {
      for (std::size_t cell = r; cell < whole_.size(); cell += kResampleTile) whole[cell] = 0;
    }
    const std::int32_t* from = whole;
    for (TileValues& row : counts_) {
      for (Lanes& counts : row) {
        counts = widen(from);
        from += kLanes;
      }
    }
  }

  /// `shares` has a group's values row by row.
  void multiply(const double* shares, double* means) const {
    std::array<TileValues, kGroup> sums{};
    for (const TileValues& counts : counts_) {
      for (TileValues& sum : sums) {
        const Lanes share = broadcast(*shares++);
        for (int i = 0; i < kResampleRegisters; ++i)
          sum[i] = multiply_add(share, counts[i], sum[i]);
      }
    }
#pragma GCC unroll 24
    for (int k = 0; k < kGroup * kResampleRegisters; ++k) {
      store(means + k * kLanes, sums[k / kResampleRegisters][k % kResampleRegisters]);
    }
  }

 private:
  static Lanes widen(const std::int32_t* from) {
    std::int32_t __attribute__((vector_size(sizeof(Lanes) / 2))) narrow;
    std::memcpy(&narrow, from, sizeof narrow);
    return __builtin_convertvector(narrow, Lanes);
  }

  int rows_;
  std::vector<std::int32_t> drawn_, whole_;
  std::vector<TileValues> counts_;
};

// Group by group, and within each row by row.
Buffer shares_of_mean(const Matrix& data) {
  Buffer shares;
  shares.assign(data.rows * round_up(static_cast<int>(data.columns), kGroup), 0);
  const auto rows = static_cast<double>(data.rows);
  for (std::int64_t j = 0; j < data.columns; ++j) {
    double* to = &shares[j / kGroup * kGroup * data.rows + j % kGroup];
    for (std::int64_t t = 0; t < data.rows; ++t)
      to[t * kGroup] = data.data[j * data.stride + t] / rows;
  }
  return shares;
}

// For the group at `left` and the partners at `right`, over `tiles` tiles.
void add_squared_gaps(const double* left, const double* right, std::int64_t stride, int tiles,
                      double* spreads) {
  std::array<Lanes, std::size_t{kGroup} * kPartners> sums{};
  for (; tiles > 0; --tiles, left += stride * kResampleTile, right += stride * kResampleTile) {
#pragma GCC unroll 1
    for (int r = 0; r < kResampleTile; r += kLanes) {
      std::array<Lanes, kPartners> partners;
      for (int j = 0; j < kPartners; ++j)
        partners[j] = in_register(load(right + j * kResampleTile + r));
#pragma GCC unroll 6
      for (int i = 0; i < kGroup; ++i) {
        const Lanes own = in_register(load(left + i * kResampleTile + r));
        for (int j = 0, k = i * kPartners; j < kPartners; ++j, ++k) {
          sums[k] = multiply_add(own - partners[j], own - partners[j], sums[k]);
        }
      }
    }
  }
#pragma GCC unroll 18
  for (int k = 0; k < kGroup * kPartners; ++k) {
    spreads[k / kPartners * stride + k % kPartners] += sum_by_halves(sums[k]);
  }
}

}  // namespace

ResampleMeans::ResampleMeans(const Device& device, const Matrix& data, const Resampling& resampling,
                             const Monitor& monitor)
    : device_(device),
      monitor_(monitor),
      resamples_(resampling.resamples),
      width_(static_cast<int>(data.columns)),
      stride_(round_up(width_, kGroup) | 1),  // an odd number spreads tiles over the cache's sets
      means_(round_up(resamples_, kResampleTile) * stride_) {
  const Buffer shares = shares_of_mean(data);
  for_each_run([&](int first, int end) {
    TileCounts counts(static_cast<int>(data.rows));
    for (; first < end; first += kResampleTile) {
      counts.draw(resampling, first);
      for (int j = 0; j < width_; j += kGroup)
        counts.multiply(&shares[j * data.rows], of(first, j));
    }
  });
}

// Threads divide the pairs, not the resamples, so each sum has one order.
Buffer ResampleMeans::spreads() const {
  constexpr int kStrip = 12 * kGroup, kDepth = 512;
  Buffer sums;
  sums.assign(stride_ * stride_, 0);
  const int strips = (width_ + kStrip - 1) / kStrip;
  for_each_task(device_, strips, [&](std::int64_t task) {
    const int top = (strips - 1 - static_cast<int>(task)) * kStrip;  // the longest first
    const int bottom = std::min(top + kStrip, width_);
    for (int first = 0; first < resamples_; first += kDepth) {
      const int tiles =
          round_up(std::min(kDepth, resamples_ - first), kResampleTile) / kResampleTile;
      for (int tile = first; tile < first + tiles * kResampleTile; tile += kResampleTile) {
        for (double* cell = of(tile, top); cell < of(tile, bottom); cell += 8)
          __builtin_prefetch(cell, 0, 2);
      }
      for (int j = 0; j < bottom; j += kPartners) {
        for (int i = std::max(top, j / kGroup * kGroup); i < bottom; i += kGroup) {
          add_squared_gaps(of(first, i), of(first, j), stride_, tiles, &sums[i * stride_ + j]);
        }
      }
    }
    if (!monitor_.finished(0)) throw Cancelled();
  });
  return sums;
}

}  // namespace aggcast::kernels::cpu
