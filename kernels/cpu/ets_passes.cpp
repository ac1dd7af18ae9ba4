#include "kernels/cpu/ets_passes.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "kernels/cpu/lane_functions.hpp"
#include "kernels/cpu/lane_loops.hpp"

namespace aggcast::kernels::cpu::ets_passes {
namespace {

using enum EtsPart;

// Errors under this, on data of size 1, are round-off. It keeps an exact fit's loss finite.
constexpr double kLeastDeviation = 1e-11;

template <EtsForm kForm>
[[gnu::always_inline]] inline void record(const EtsState<Lanes>& state, const EtsStep<Lanes>& step,
                                          Lanes phi, EtsPeriod& period) {
  period.surprise.level = step.surprise.level;
  if (kForm.trend == additive && kForm.damped) period.by_phi = state.slope;
  if (kForm.trend == multiplicative) {
    period.surprise.slope = step.surprise.slope;
    period.level = state.level;
    period.per_level = 1 / state.level;
    period.growth = step.growth;
    if (kForm.damped) {
      period.by_slope = phi * step.growth / state.slope;
      period.by_phi = step.growth * logarithm(state.slope);
    }
  }
  if (kForm.season == multiplicative) {
    const Lanes per_season = 1 / state.season, per_base = 1 / step.base;
    period.surprise.season = step.surprise.season;
    period.season = state.season;
    period.base = step.base;
    period.level_by_season = -period.value * per_season * per_season;
    period.season_by_base = -period.value * per_base * per_base;
  }
}

// Only those that differ from the level's are recorded.
template <EtsForm kForm>
EtsState<Lanes> surprises_of(const EtsPeriod& period) {
  const auto& [level, slope, season] = period.surprise;
  return {level, kForm.trend == multiplicative ? slope : level,
          kForm.season == multiplicative ? season : level};
}

template <EtsForm kForm>
Lanes growth_by_slope(const EtsPeriod& period, Lanes phi, Lanes change) {
  if (!kForm.damped) return change;
  return change * (kForm.trend == additive ? phi : period.by_slope);
}

template <EtsForm kForm>
void filter(Passes& passes) {
  const EtsPoint<Lanes> point = passes.point;
  const int cycle = passes.cycle;
  const Lanes one = broadcast(1), rows = passes.rows;
  const auto power = [](Lanes base, Lanes exponent) {
    return exponential(exponent * logarithm(base));
  };
  Lanes seasons[kLongestCycle];
  std::copy_n(point.states + kFirstSeason, kLongestCycle - 1, seasons);
  seasons[cycle - 1] = point.last_season(kForm, cycle);
  EtsState<Lanes> state{point.states[kLevel], point.states[kSlope], {}};
  Lanes squares = {}, log_means = {}, product = one, row = {};
  Lanes least = kForm.trend == multiplicative ? smaller(state.level, state.slope) : one;

  for (int t = 0, season = 0; t < passes.longest; ++t, row += 1) {
    EtsPeriod& period = passes.periods[t];
    if (kForm.season != none) state.season = seasons[season];
    if (!is_linear(kForm)) {
      // Past its end a lane holds states that cannot overflow, so it adds exact zeros to each sum.
      const LaneBits inside = row < rows;
      state = {inside ? state.level : one, inside ? state.slope : one, inside ? state.season : one};
    }
    const EtsStep<Lanes> step =
        ets_step(kForm, point.smoothing, state, period.value, period.seen, power);
    record<kForm>(state, step, point.smoothing[kPhi], period);
    if (kForm.season == multiplicative) least = smaller(least, smaller(step.base, state.season));
    if (kForm.trend == multiplicative) {
      least = smaller(least, smaller(step.next.level, step.next.slope));
    }
    state = step.next;
    if (kForm.season != none) seasons[season] = state.season;
    if (++season == cycle) season = 0;

    if (passes.relative_errors) {
      const Lanes mean = period.seen > 0 ? step.mean : one, per_mean = period.seen / mean;
      const Lanes error = step.error * per_mean;
      least = smaller(least, mean);
      squares = multiply_add(error, error, squares);
      period.per_mean = per_mean;
      period.weight = period.value * per_mean * per_mean;
      period.pull = -error * period.weight;
      product *= mean;
      if (t % 8 == 7) log_means += logarithm(std::exchange(product, one));
    } else {
      squares = multiply_add(step.error, step.error, squares);
      period.pull = -step.error;
    }
  }
  const Lanes floor = kLeastDeviation * kLeastDeviation * passes.observations;
  passes.exact = squares < floor;
  passes.variance = (squares + floor) / passes.observations;
  const Lanes loss =
      0.5 * passes.observations * logarithm(squares + floor) + (log_means + logarithm(product));
  passes.loss = ((least > 1e-30) & (squares < 1e100)) ? loss : broadcast(INFINITY);
}

template <EtsForm kForm>
void reverse(Passes& passes) {
  const Lanes* at = passes.point.smoothing;
  const Lanes alpha = at[kAlpha], beta = at[kBeta], gamma = at[kGamma], phi = at[kPhi];
  const int cycle = passes.cycle;
  Lanes level = {}, slope = {}, seasons[kLongestCycle] = {}, by[kSmoothingParameters] = {};
  for (int t = passes.longest - 1, season = t % cycle; t >= 0; --t) {
    EtsPeriod& period = passes.periods[t];
    const EtsState<Lanes> surprise = surprises_of<kForm>(period);
    Lanes mean = period.pull;
    if (passes.relative_errors) mean = multiply_add(passes.variance, period.per_mean, mean);

    // The adjoints of the three surprises.
    Lanes of_level = alpha * level, of_slope = {}, of_season = {};
    period.adjoint.level = level;
    by[kAlpha] = multiply_add(level, surprise.level, by[kAlpha]);
    if (kForm.trend != none) {
      period.adjoint.slope = slope;
      by[kBeta] = multiply_add(slope, surprise.slope, by[kBeta]);
      of_slope = kForm.trend == additive ? beta * slope : beta * period.per_level * slope;
      of_level += of_slope;
    }
    if (kForm.season != none) {
      period.adjoint.season = seasons[season];
      by[kGamma] = multiply_add(seasons[season], surprise.season, by[kGamma]);
      of_season = gamma * seasons[season];
    }

    Lanes base;
    if (kForm.season == multiplicative) {
      base = level + (mean * period.season + period.season_by_base * of_season) -
             period.seen * of_level;
      seasons[season] +=
          mean * period.base - period.seen * of_season + period.level_by_season * of_level;
    } else {
      mean = multiply_add(-period.seen, of_level, mean - period.seen * of_season);
      base = level + mean;
      if (kForm.season == additive) seasons[season] += mean;
    }
    if (--season < 0) season = cycle - 1;

    level = base;
    if (kForm.trend == none) continue;
    Lanes growth = slope + base;
    if (kForm.trend == multiplicative) {
      level = base * period.growth - of_slope * surprise.slope;
      growth = multiply_add(base, period.level, slope);
    }
    slope = growth_by_slope<kForm>(period, phi, growth);
    if (kForm.damped) {
      period.growth_adjoint = growth;
      by[kPhi] = multiply_add(growth, period.by_phi, by[kPhi]);
    }
  }
  Lanes* states = std::copy_n(by, kSmoothingParameters, passes.gradient);
  states[kLevel] = level;
  states[kSlope] = slope;
  for (int j = 0; j < cycle - 1; ++j) states[kFirstSeason + j] = seasons[j] - seasons[cycle - 1];
}

// Takes a group of columns from `first` through the block of rows [begin, end): either the leading
// ones, or `kGroup` seasonal ones.
template <EtsForm kForm, bool kLeading>
void advance(Passes& passes, int first, int begin, int end) {
  constexpr Columns kColumns(kForm, 1);
  constexpr int kWidth = kLeading ? kColumns.leading : kGroup;
  const Lanes* at = passes.point.smoothing;
  const Lanes alpha = at[kAlpha], beta = at[kBeta], gamma = at[kGamma], phi = at[kPhi];
  const int cycle = passes.cycle;
  const bool relative_errors = passes.relative_errors;
  Tangent* tangents = passes.tangents + first;
  Lanes level[kWidth], slope[kWidth], mixed[kWidth][kSmoothingParameters];
#pragma GCC unroll 6
  for (int j = 0; j < kWidth; ++j) {
    level[j] = tangents[j].level;
    slope[j] = tangents[j].slope;
#pragma GCC unroll 4
    for (int i = 0; i < kSmoothingParameters; ++i) mixed[j][i] = tangents[j].mixed[i];
  }

  for (int t = begin, season = begin % cycle; t < end; ++t) {
    const EtsPeriod& period = passes.periods[t];
    const EtsState<Lanes> surprise = surprises_of<kForm>(period);
    const Lanes weight = relative_errors ? period.weight : period.seen, unseen = -period.seen;
#pragma GCC unroll 6
    for (int j = 0; j < kWidth; ++j) {
      const int unknown = kLeading ? kColumns.unknown[j] : kMostUnknowns;
      Lanes growth = growth_by_slope<kForm>(period, phi, slope[j]), base = level[j];
      if (unknown == kPhi) growth += period.by_phi;
      if (kForm.trend == additive) base += growth;
      if (kForm.trend == multiplicative) {
        base = multiply_add(period.level, growth, period.growth * base);
      }
      Lanes& seasonal = tangents[j].seasons[season];
      Lanes mean = kForm.season == additive ? base + seasonal : base;
      EtsState<Lanes> change;  // of the surprises
      if (kForm.season == multiplicative) {
        mean = multiply_add(period.season, base, period.base * seasonal);
        change.level = multiply_add(unseen, base, period.level_by_season * seasonal);
        change.season = multiply_add(period.season_by_base, base, unseen * seasonal);
      } else {
        change.level = change.season = unseen * mean;
      }
      change.slope = change.level;
      if (kForm.trend == multiplicative) {
        change.slope = multiply_add(-surprise.slope, level[j], change.level) * period.per_level;
      }
      passes.jacobian[t - begin][first + j] = weight * mean;

      Lanes* sums = mixed[j];
      sums[kAlpha] = multiply_add(period.adjoint.level, change.level, sums[kAlpha]);
      if (kForm.damped) sums[kPhi] = multiply_add(period.growth_adjoint, slope[j], sums[kPhi]);
      if (unknown == kAlpha) base += surprise.level;
      level[j] = multiply_add(alpha, change.level, base);
      if (kForm.trend != none) {
        sums[kBeta] = multiply_add(period.adjoint.slope, change.slope, sums[kBeta]);
        if (unknown == kBeta) growth += surprise.slope;
        slope[j] = multiply_add(beta, change.slope, growth);
      }
      if (kForm.season != none) {
        sums[kGamma] = multiply_add(period.adjoint.season, change.season, sums[kGamma]);
        seasonal = multiply_add(gamma, change.season,
                                unknown == kGamma ? seasonal + surprise.season : seasonal);
      }
    }
    if (++season == cycle) season = 0;
  }

#pragma GCC unroll 6
  for (int j = 0; j < kWidth; ++j) {
    tangents[j].level = level[j];
    tangents[j].slope = slope[j];
#pragma GCC unroll 4
    for (int i = 0; i < kSmoothingParameters; ++i) tangents[j].mixed[i] = mixed[j][i];
  }
}

// For `kTile` rows of the Gram matrix and `Width` columns, the last of which may be on its
// diagonal.
template <int Width, bool Diagonal>
void add_to_tile(Passes& passes, int top, int left, int rows) {
  const auto for_each_cell = [](const auto& visit) {
#pragma GCC unroll 18
    for (int k = 0; k < kTile * Width; ++k) {
      const int i = k % kTile, j = k / kTile;
      if (!Diagonal || j <= i + Width - kTile) visit(i, j);
    }
  };
  Lanes sums[kTile][Width];
  for_each_cell([&](int i, int j) { sums[i][j] = passes.gram[top + i][left + j]; });
  for (int t = 0; t < rows; ++t) {
    const Lanes *down = passes.jacobian[t] + top, *across = passes.jacobian[t] + left;
    Lanes own[kTile], other = {};
    for (int i = 0; i < kTile; ++i) own[i] = in_register(down[i]);
    for_each_cell([&](int i, int j) {
      const int mirrored = Diagonal ? j - (Width - kTile) : -1;
      if (mirrored < 0 && i == 0) other = in_register(across[j]);
      sums[i][j] = multiply_add(own[i], mirrored < 0 ? other : own[mirrored], sums[i][j]);
    });
  }
  for_each_cell([&](int i, int j) { passes.gram[top + i][left + j] = sums[i][j]; });
}

// Adds the block's rows to the lower triangle.
void add_to_gram(Passes& passes, int columns, int rows) {
  constexpr int kWidest = kLanes == 8 ? 2 * kTile : kTile;  // as the registers allow
  for (int top = 0; top < columns; top += kTile) {
    int left = 0;
    for (; left + kWidest <= top; left += kWidest)
      add_to_tile<kWidest, false>(passes, top, left, rows);
    if (left == top) {
      add_to_tile<kTile, true>(passes, top, left, rows);
    } else {
      add_to_tile<2 * kTile, true>(passes, top, left, rows);
    }
  }
}

// Clears the sums, and starts each state's column at that state. Columns that only fill up a group
// or a tile stay zero.
void reset(Passes& passes, const Columns& columns) {
  const int padded = round_up(columns.count + 1, kTile);
  for (int j = 0; j < padded; ++j) {
    std::fill_n(passes.gram[j], padded, Lanes{});
    Tangent& tangent = passes.tangents[j] = Tangent{};
    if (j >= columns.count) {
      for (Lanes* row : passes.jacobian) row[j] = Lanes{};
      continue;
    }
    const int state = columns.unknown[j] - kSmoothingParameters;
    if (state == kLevel) tangent.level = broadcast(1);
    if (state == kSlope) tangent.slope = broadcast(1);
    if (state >= kFirstSeason) {
      tangent.seasons[state - kFirstSeason] = broadcast(1);
      tangent.seasons[passes.cycle - 1] = broadcast(-1);
    }
  }
}

template <EtsForm kForm>
void run_passes(Passes& passes, const Columns& columns) {
  filter<kForm>(passes);
  reverse<kForm>(passes);
  reset(passes, columns);
  for (int begin = 0; begin < passes.longest; begin += kBlock) {
    const int end = std::min(begin + kBlock, passes.longest);
    advance<kForm, true>(passes, 0, begin, end);
    if constexpr (kForm.season != none) {
      for (int first = columns.leading; first < columns.count; first += kGroup) {
        advance<kForm, false>(passes, first, begin, end);
      }
    }
    add_to_gram(passes, columns.count, end - begin);
  }
}

// The type of error is left to a branch, so each of these serves two forms.
constexpr auto kPassesOfForm = []<int... kNumbers>(std::integer_sequence<int, kNumbers...>) {
  return std::array{run_passes<ets_form(kNumbers)>...};
}(std::make_integer_sequence<int, kEtsForms / 2>());

}  // namespace

void run(int form, Passes& passes, const Columns& columns) {
  kPassesOfForm[form % kPassesOfForm.size()](passes, columns);
}

}  // namespace aggcast::kernels::cpu::ets_passes
