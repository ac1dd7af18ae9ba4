// Counts the resamples that reach each step's statistic, with a resample in each SIMD lane.
#include <array>
#include <atomic>
#include <numeric>
#include <span>
#include <utility>

#include "kernels/cpu/bootstrap.hpp"
#include "kernels/cpu/bootstrap_means.hpp"
#include "kernels/math/elimination_plan.hpp"

namespace aggcast::kernels::cpu {
namespace {

TileValues tile_of(double value) {
  TileValues values;
  values.fill(broadcast(value));
  return values;
}

// One tile's means, by column, and the counts of the tiles so far.
class Tally {
 public:
  Tally(std::size_t columns, std::size_t steps) : means_(columns), hits_(steps) {}

  /// Reading in the order of memory lets the processor fetch ahead.
  void load_tile(const ResampleMeans& all, std::span<const int> places, int first, int end) {
    const double* from = all.of(first, 0);
    for (const int place : places) {
      for (Lanes& means : means_[place]) means = load(std::exchange(from, from + kLanes));
    }
    for (int r = 0; r < kResampleTile; ++r)
      counts_[r / kLanes][r % kLanes] = first + r < end ? 1 : 0;
  }

  const TileValues& operator[](int column) const { return means_[column]; }

  void count(std::size_t step, const TileValues& statistics, double threshold) {
    for (int i = 0; i < kResampleRegisters; ++i) {
      hits_[step] += statistics[i] >= threshold ? counts_[i] : Lanes{};
    }
  }

  void add_to(std::int32_t* exceedances) const {
    for (const Lanes hits : hits_) {
      std::atomic_ref(*exceedances++) += static_cast<std::int32_t>(sum_of_lanes(hits));
    }
  }

 private:
  std::vector<TileValues> means_;
  std::vector<Lanes> hits_;
  TileValues counts_{};  // 0 past the last resample
};

template <class Count>
void count_tiles(const ResampleMeans& means, std::span<const std::int32_t> order,
                 std::span<std::int32_t> exceedances, const Count& count) {
  std::ranges::fill(exceedances, 0);
  std::vector<int> places(order.size());
  for (int k = 0; k < std::ssize(order); ++k) places[order[k]] = k;
  means.for_each_run([&](int first, int end) {
    Tally tally(order.size(), exceedances.size());
    for (; first < end; first += kResampleTile) {
      tally.load_tile(means, places, first, end);
      count(tally);
    }
    tally.add_to(exceedances.data());
  });
}

// Several steps go at once, to load each column once for them all.
constexpr int kSteps = kLanes == 8 ? 4 : 2;

// Calls `work(steps, first)` with a constant number of steps.
template <class Work>
void for_each_group_of_steps(int count, const Work& work) {
  int first = 0;
  for (; first < count % kSteps; ++first) work(std::integral_constant<int, 1>(), first);
  for (; first < count; first += kSteps) work(std::integral_constant<int, kSteps>(), first);
}

// Calls `visit(step, j)` for each of `Steps` steps, with every column j up to `first + step`.
template <int Steps, class Visit>
[[gnu::always_inline]] inline void for_each_member(int first, const Visit& visit) {
  for (int j = 0; j <= first; ++j) {
#pragma GCC unroll 4
    for (int step = 0; step < Steps; ++step) visit(step, j);
  }
#pragma GCC unroll 4
  for (int step = 1; step < Steps; ++step) {
    for (int j = 1; j <= step; ++j) visit(step, first + j);
  }
}

// Steps run backwards, adding models, so that no sum ever has to shed a large one. A gap reaches
// the threshold where z[j], less its margin of that many standard errors, reaches the mean.
void count_max(const double* margins, std::span<const double> thresholds, Tally& z) {
  TileValues sum{};
  for_each_group_of_steps(static_cast<int>(thresholds.size()), [&](auto steps, int first) {
    constexpr int kCount = decltype(steps)::value;
    std::array<TileValues, kCount> largest;
    // No statistic is below 0, so all reach such a threshold.
    for (int step = 0; step < kCount; ++step) {
      largest[step] = tile_of(thresholds[first + step] > 0 ? -HUGE_VAL : HUGE_VAL);
    }
    for_each_member<kCount>(first, [&](int step, int j) {
      // A subtraction would compete with the maximum for its unit.
      const Lanes margin = broadcast(margins[triangle(first + step) + j]);
      for (int i = 0; i < kResampleRegisters; ++i) {
        largest[step][i] = larger(multiply_add(margin, broadcast(-1), z[j][i]), largest[step][i]);
      }
    });
#pragma GCC unroll 4
    for (int step = 0; step < kCount; ++step) {
      const int k = first + step;
      for (int i = 0; i < kResampleRegisters; ++i) {
        largest[step][i] -= (sum[i] += z[k][i]) * (1.0 / (k + 1));
      }
      z.count(k, largest[step], 0);
    }
  });
}

void count_range(const EliminationPlan& plan, std::span<const double> thresholds, Tally& z) {
  TileValues largest{};
  const double* weight = plan.weights.data();
  for (int k = 0; k < std::ssize(thresholds); ++k) {
    const TileValues newest = z[k];
    for (int j = 0; j <= k; ++j, ++weight) {
      for (int i = 0; i < kResampleRegisters; ++i) {
        largest[i] = larger_magnitude((z[j][i] - newest[i]) * *weight, largest[i]);
      }
    }
    z.count(k, largest, thresholds[k]);
  }
}

}  // namespace

void confidence_set(const Device& device, const ConfidenceSetBatch& batch,
                    const ConfidenceSetResult& result) {
  const ResampleMeans means(device, batch.data, batch.resampling, batch.monitor);
  EliminationPlan plan(batch, means.spreads().data(), means.stride());
  plan.report(result);
  const std::vector<double> thresholds = plan.thresholds();
  const std::span exceedances(result.exceedances, thresholds.size());
  if (batch.statistic == SetStatistic::range) {
    return count_tiles(means, plan.order, exceedances,
                       [&](Tally& z) { count_range(plan, thresholds, z); });
  }
  std::vector<double> margins = std::move(plan.weights);
  for (std::size_t k = 0, cell = 0; k < thresholds.size(); ++k) {
    for (std::size_t j = 0; j <= k; ++j, ++cell) margins[cell] = thresholds[k] / margins[cell];
  }
  count_tiles(means, plan.order, exceedances,
              [&](Tally& z) { count_max(margins.data(), thresholds, z); });
}

void step_down(const Device& device, const StepDownBatch& batch, std::int32_t* exceedances) {
  const ResampleMeans means(device, batch.data, batch.resampling, batch.monitor);
  std::vector<std::int32_t> columns(batch.data.columns);
  std::iota(columns.begin(), columns.end(), 0);
  const std::size_t rungs = columns.size() * batch.ladders;
  count_tiles(means, columns, {exceedances, rungs}, [&](Tally& z) {
    for (std::size_t step = 0; step < rungs;) {
      TileValues largest = tile_of(-HUGE_VAL);
      for (const int j : columns) {
        const auto [offset, weight, threshold] = batch.rungs[step];
        for (int i = 0; i < kResampleRegisters; ++i) {
          largest[i] = larger((z[j][i] + offset) * weight, largest[i]);
        }
        z.count(step++, largest, threshold);
      }
    }
  });
}

}  // namespace aggcast::kernels::cpu
