// Three passes along the series. The first gives the loss. The second, backwards, is the adjoint
// recursion and gives the exact gradient. The third carries the states' derivatives forwards and
// gives the Hessian: Gauss-Newton's, plus the terms in which a smoothing parameter multiplies a
// state. That is all of it in a linear form, and nearly all in the others.
//
// Derivatives are of the loss times the errors' variance.
#pragma once

#include "kernels/cpu/ets_likelihood.hpp"

namespace aggcast::kernels::cpu::ets_passes {

// Rows in a block of the Jacobian, which stays in the first cache; the side of a tile of its Gram
// matrix; and how many seasonal columns advance together.
inline constexpr int kBlock = 16, kTile = 3, kGroup = 4;
// The unknowns are the smoothing parameters and then the states.
inline constexpr int kMostUnknowns = int{kSmoothingParameters} + kMostStates;
inline constexpr int kMostColumns = round_up(kMostUnknowns + 1, kTile);

// The Jacobian has a column for each unknown that the form has. The seasonal states come last.
struct Columns {
  int unknown[kMostColumns] = {};
  int parameters = 0, leading = 0, count = 0;  // columns up to the states, the seasons and the end

  constexpr Columns(EtsForm form, int cycle) {
    for (int i = 0; i < kSmoothingParameters; ++i) {
      if (has_parameter(form, i)) unknown[count++] = i;
    }
    parameters = count;
    for (int j = 0; j < state_count(form, cycle); ++j) {
      if (j != kSlope || form.trend != EtsPart::none) unknown[count++] = kSmoothingParameters + j;
      if (j == kSlope) leading = count;
    }
  }
};

// The derivatives of the states by one column's unknown.
struct Tangent {
  Lanes level, slope, seasons[kLongestCycle];
  Lanes mixed[kSmoothingParameters];  // second derivatives that Gauss-Newton leaves out
};

struct Passes {
  const EtsPoint<Lanes>& point;
  EtsPeriod* periods;
  int cycle, longest;
  bool relative_errors;
  Lanes rows, observations;

  Lanes loss, variance;
  LaneBits exact;
  Lanes gradient[kMostUnknowns];
  Tangent tangents[kMostColumns];
  Lanes jacobian[kBlock][kMostColumns], gram[kMostColumns][kMostColumns];

  // Not an aggregate, which would clear the arrays.
  Passes(const EtsPoint<Lanes>& at, EtsPeriod* first) : point(at), periods(first) {}
};

/// Fills in all that follows `observations`.
void run(int form, Passes& passes, const Columns& columns);

}  // namespace aggcast::kernels::cpu::ets_passes
