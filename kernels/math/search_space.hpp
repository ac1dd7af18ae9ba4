// A search chain's memory, and what its control flow asks of a back end.
//
// The searches are written once, for a *team*: a CPU core with its SIMD lanes, or a CUDA block.
// Every thread of a team runs the control flow on its own copy of the scalars, and memory is
// written only inside the team's loops, each of which starts and ends with a barrier.
//
//   Pack, kPack          the numbers that a thread takes at once, and how many
//   kTile                how many neighbouring columns lie side by side
//   load, store, splat, fused (a * b + c), gather(lane -> number), lane(pack, index)
//   once(f), each(count, f), each_pack(begin, end, f)
//   each_group(end, f)   as each_pack, but f(count, first) takes several packs side by side
//   best(count, index -> Pack of gains), first(count, index -> Verdict)
//   words(stream, step)  Philox, which the CPU computes in bulk
//
// A *Gram* gives the products of the candidates, which are centred, orthogonal to the kept terms
// and of length 1 or 0: `column(j)` is a function from an index to a Pack, `product(i, j)` is one
// number, and `column_work` is the multiply-adds that an element of a column costs.
#pragma once

#include <cstdint>

#include "kernels/api/search.hpp"
#include "kernels/math/portable.hpp"

namespace aggcast::kernels {

/// A candidate may enter only while this much of its squared length is left.
inline constexpr double kEntryPivot = 1e-8;
/// In another order, a member of a feasible subset may keep less than it had when it entered.
inline constexpr double kRebuildPivot = 1e-13;
/// Criteria closer than this are tied.
inline constexpr double kCriterionTie = 1e-7;

/// By how much a candidate lowers the RSS, from what the members leave of it. Negative if too
/// little.
template <class Number>
AGGCAST_HOST_DEVICE Number gain_of(Number cross, Number length) {
  return length > kEntryPivot ? cross * cross / length : Number{} - 1;
}

/// The largest gain, at its first index. Negative gains are infeasible, and not counted.
struct BestGain {
  double gain;
  int index, feasible;
};

enum class Verdict : std::uint8_t { infeasible, rejected, accepted };

/// The first accepted proposal, or their count if none is; and the feasible ones up to it.
struct FirstAccepted {
  int index, feasible;
};

/// One fit, in units in which the target, less its kept terms, has length 1.
struct SearchProblem {
  int terms, kept, rows;
  double floor;  ///< The RSS of an exact fit. At 1 or more there is nothing left to explain.
};

/// Everything about a chain that is not an array. It is all zeros at the start.
struct ChainState {
  bool started, done;
  int size, changes;  // members, and moves since the basis was rebuilt
  double rss;
  std::int64_t step, since_best, held_since;
  SearchCounts counts;
};

/// Columns are the design's terms, then from `duals` on, one for each member.
struct SearchSpace {
  int members_most, population, duals, width;

  double *basis, *lengths, *cross, *left_lengths, *left_cross;  // by column
  double *target, *direction;                                   // by row of the basis
  double *inclusion, *mean_coefficients;                        // by term, for MC3
  double *scores, *cumulative, *factor;                         // for genetic search
  int *members, *saved, *slots;
  int *strings, *sizes, *pending;
  double* best_criteria;  // these two are the result's
  int* best_members;

  std::int64_t doubles = 0, integers = 0;  ///< How many it takes.

  /// With null memory, it only counts. `factors` individuals are scored at once.
  AGGCAST_HOST_DEVICE SearchSpace(const SearchSettings& settings, int terms, int most_members,
                                  int pack, int tile, int factors, double* double_memory,
                                  int* integer_memory)
      : members_most(most_members),
        population(settings.method == SearchMethod::genetic ? settings.population : 0),
        duals((terms + pack - 1) / pack * pack),
        width((duals + most_members + tile - 1) / tile * tile),
        best_criteria(nullptr),
        best_members(nullptr) {
    const auto take = [tile](auto* memory, std::int64_t& used, std::int64_t size) {
      auto* start = memory != nullptr ? memory + used : nullptr;
      used += (size + tile - 1) / tile * tile;
      return start;
    };
    const std::int64_t most = most_members;
    const int averaged = settings.method == SearchMethod::mc3 ? terms : 0;
    basis = take(double_memory, doubles, most * width);
    lengths = take(double_memory, doubles, width);
    cross = take(double_memory, doubles, width);
    left_lengths = take(double_memory, doubles, width);
    left_cross = take(double_memory, doubles, width);
    target = take(double_memory, doubles, most);
    direction = take(double_memory, doubles, most);
    inclusion = take(double_memory, doubles, averaged);
    mean_coefficients = take(double_memory, doubles, averaged);
    scores = take(double_memory, doubles, 2 * population);
    cumulative = take(double_memory, doubles, population);
    factor =
        take(double_memory, doubles, population > 0 ? (most + 1) * (most + 4) / 2 * factors : 0);
    members = take(integer_memory, integers, most);
    saved = take(integer_memory, integers, most);
    slots = take(integer_memory, integers, terms);
    strings = take(integer_memory, integers, 2 * most * population);
    sizes = take(integer_memory, integers, 2 * population);
    pending = take(integer_memory, integers, population + 1);
  }
};

}  // namespace aggcast::kernels
