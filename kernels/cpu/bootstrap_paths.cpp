// The multi-horizon bootstrap, with a pair of models in each SIMD lane.
#include <algorithm>
#include <array>
#include <numeric>
#include <span>
#include <vector>

#include "kernels/cpu/bootstrap.hpp"
#include "kernels/cpu/bootstrap_draws.hpp"
#include "kernels/math/guarded.hpp"
#include "kernels/math/resamples.hpp"

namespace aggcast::kernels::cpu {
namespace {

// Horizons are taken four at a time, whose block sums stay in the first-level cache.
constexpr int kGroup = 4;
using Group = std::array<Lanes, kGroup>;
using Sample = std::span<const Group>;

Lanes smaller(Lanes left, Lanes right) { return left < right ? left : right; }

Lanes square_root(Lanes lanes) {
  for (int lane = 0; lane < kLanes; ++lane) lanes[lane] = std::sqrt(lanes[lane]);
  return lanes;
}

// The data, as samples of `kLanes` pairs (a panel) at `kGroup` horizons.
class Panels {
 public:
  explicit Panels(const PathBatch& batch)
      : rows_(batch.data.rows),
        horizons_(batch.horizons),
        pairs_(static_cast<int>(batch.data.columns / horizons_)),
        groups_(round_up(horizons_, kGroup) / kGroup),
        values_(rows_ * groups_ * count()) {
    const double* column = batch.data.data;
    for (int pair = 0; pair < pairs_; ++pair) {
      for (int h = 0; h < horizons_; ++h, column += batch.data.stride) {
        Group* to = &values_[start(pair / kLanes, h)];
        for (std::size_t t = 0; t < rows_; ++t) to[t][h % kGroup][pair % kLanes] = column[t];
      }
    }
  }

  [[nodiscard]] int count() const { return round_up(pairs_, kLanes) / kLanes; }
  [[nodiscard]] Sample sample(int panel, int h) const { return {&values_[start(panel, h)], rows_}; }

  /// Calls `visit(lane, cell)` for the lanes that hold a pair.
  template <class Visit>
  void for_each_cell(int panel, int h, int sign, Visit visit) const {
    for (int pair = panel * kLanes; pair < std::min((panel + 1) * kLanes, pairs_); ++pair) {
      visit(pair % kLanes, 2 * (std::int64_t{pair} * horizons_ + h) + sign);
    }
  }

 private:
  [[nodiscard]] std::size_t start(int panel, int h) const {
    return (panel * groups_ + h / kGroup) * rows_;
  }

  std::size_t rows_;
  int horizons_, pairs_, groups_;
  std::vector<Group> values_;
};

// The block starts of consecutive resamples.
class Starts {
 public:
  Starts(const PathBatch& batch, std::int64_t first, int resamples)
      : blocks{static_cast<int>(batch.data.rows), batch.resampling.block},
        count(resamples),
        starts_(static_cast<std::size_t>(round_up(count, kResampleTile)) * blocks.starts()) {
    for (int b = 0; b < count; b += kResampleTile) {
      draw_starts(batch.resampling, blocks.rows, first + b, blocks.starts(), &starts_[place(b)]);
    }
  }

  /// They lie `kResampleTile` apart.
  [[nodiscard]] const std::int32_t* of(int resample) const { return &starts_[place(resample)]; }

  const Blocks blocks;
  const int count;

 private:
  [[nodiscard]] std::size_t place(std::size_t b) const {
    return b / kResampleTile * kResampleTile * blocks.starts() + b % kResampleTile;
  }

  std::vector<std::int32_t> starts_;
};

// Takes a panel's samples in the order of their horizons, and gives each resample's statistics.
class Statistics {
 public:
  Statistics(const PathBatch& batch, const Starts& starts)
      : starts_(starts),
        uniform_(batch.uniform),
        whole_(batch.data.rows),
        rest_(batch.data.rows),
        plain_(starts.count),
        by_sign_{std::vector<Lanes>(starts.count), std::vector<Lanes>(starts.count)},
        top_(critical_rank(starts.count)) {}

  void resample(Sample sample) {
    sum_blocks(sample);
    const Blocks blocks = starts_.blocks;
    const int whole_blocks = blocks.whole();
    for (int b = 0; b < starts_.count; ++b) {
      const std::int32_t* start = starts_.of(b);
      Group sum{}, squares{};
      for (int k = 0; k < whole_blocks; ++k, start += kResampleTile) {
        const Group& block = whole_[*start];
        for (int i = 0; i < kGroup; ++i) {
          sum[i] += block[i];
          squares[i] = multiply_add(block[i], block[i], squares[i]);
        }
      }
      for (int i = 0; i < kGroup; ++i) {
        plain_[b][i] = blocks.studentise(sum[i], squares[i], rest_[*start][i], square_root);
      }
    }
  }

  /// For each horizon of the last sample, in turn.
  std::span<const Lanes> advance(int h, int sign) {
    std::vector<Lanes>& values = by_sign_[sign];
    for (int b = 0; b < starts_.count; ++b) {
      const Lanes value = plain_[b][h % kGroup] * (sign == 0 ? 1.0 : -1.0);
      values[b] = uniform_ && h > 0 ? smaller(value, values[b]) : value;
    }
    return values;
  }

  /// Passes each value down a sorted list of the largest, which takes no branch.
  Lanes critical(std::span<const Lanes> values) {
    std::ranges::fill(top_, broadcast(-HUGE_VAL));
    for (Lanes value : values) {
      for (Lanes& held : top_) {
        const Lanes lower = smaller(value, held);
        held = larger(value, held);
        value = lower;
      }
    }
    return top_.back();
  }

 private:
  void sum_blocks(Sample sample) {
    const auto [rows, length] = starts_.blocks;
    const int remainder = starts_.blocks.remainder();
    for (int start = 0; start < rows; ++start) {
      Group sum{};
      for (int step = 0, t = start; step < length; ++step, t = t + 1 == rows ? 0 : t + 1) {
        if (step == remainder) rest_[start] = sum;
        for (int i = 0; i < kGroup; ++i) sum[i] += sample[t][i];
      }
      whole_[start] = sum;
    }
  }

  const Starts& starts_;
  bool uniform_;
  std::vector<Group> whole_, rest_, plain_;
  std::array<std::vector<Lanes>, 2> by_sign_;
  std::vector<Lanes> top_;
};

void resample_once(const PathBatch& batch, const Panels& panels, int panel, const Starts& starts,
                   const PathResult& result) {
  Statistics statistics(batch, starts);
  for (int h = 0; h < batch.horizons; ++h) {
    if (h % kGroup == 0) statistics.resample(panels.sample(panel, h));
    for (const int sign : {0, 1}) {
      const std::span<const Lanes> values = statistics.advance(h, sign);
      const Lanes critical = result.critical != nullptr ? statistics.critical(values) : Lanes{};
      panels.for_each_cell(panel, h, sign, [&](int lane, std::int64_t cell) {
        if (result.critical != nullptr) result.critical[cell] = critical[lane];
        if (result.exceedances != nullptr) {
          result.exceedances[cell] = static_cast<std::int32_t>(std::ranges::count_if(
              values, [&](const Lanes& value) { return value[lane] >= batch.thresholds[cell]; }));
        }
        for (int b = 0; b < starts.count && result.excess != nullptr; ++b) {
          result.excess[2 * batch.data.columns * b + cell] = values[b][lane];
        }
      });
    }
  }
}

void draw_and_centre(Sample sample, const std::int32_t* starts, int block, std::span<Group> drawn) {
  const int rows = static_cast<int>(sample.size());
  Group sum{};
  for (int t = 0; t < rows; ++t) {
    drawn[t] = sample[(starts[t / block * kResampleTile] + t % block) % rows];
    for (int i = 0; i < kGroup; ++i) sum[i] += drawn[t][i];
  }
  for (Lanes& total : sum) total /= static_cast<double>(rows);
  for (Group& row : drawn) {
    for (int i = 0; i < kGroup; ++i) row[i] -= sum[i];
  }
}

void subtract_critical_values(const PathBatch& batch, const Panels& panels, const Starts& outer,
                              int resample, double* excess) {
  const Starts inner(batch, first_inner_resample(resample, batch.inner_resamples),
                     batch.inner_resamples);
  Statistics statistics(batch, inner);
  std::vector<Group> drawn(batch.data.rows);
  for (int panel = 0; panel < panels.count(); ++panel) {
    for (int h = 0; h < batch.horizons; ++h) {
      if (h % kGroup == 0) {
        draw_and_centre(panels.sample(panel, h), outer.of(resample), outer.blocks.length, drawn);
        statistics.resample(drawn);
      }
      for (const int sign : {0, 1}) {
        const Lanes critical = statistics.critical(statistics.advance(h, sign));
        panels.for_each_cell(panel, h, sign,
                             [&](int lane, std::int64_t cell) { excess[cell] -= critical[lane]; });
      }
    }
  }
}

}  // namespace

void resample_paths(const Device& device, const PathBatch& batch, const PathResult& result) {
  const Panels panels(batch);
  const Starts starts(batch, 0, batch.resampling.resamples);
  for_each_task(device, panels.count(), [&](std::int64_t panel) {
    resample_once(batch, panels, static_cast<int>(panel), starts, result);
    if (!batch.monitor.finished(0)) throw Cancelled();
  });
  if (result.excess == nullptr) return;
  for_each_task(device, starts.count, [&](std::int64_t resample) {
    subtract_critical_values(batch, panels, starts, static_cast<int>(resample),
                             result.excess + 2 * batch.data.columns * resample);
    if (!batch.monitor.finished(1)) throw Cancelled();
  });
}

}  // namespace aggcast::kernels::cpu
