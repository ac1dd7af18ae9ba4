// For loops that keep their sums in registers.
#pragma once

#include "kernels/cpu/lanes.hpp"

namespace aggcast::kernels::cpu {

/// Keeps g++ from loading a value again at each use, which makes loads the limit of a product.
inline Lanes in_register(Lanes lanes) {
#if defined(__SSE2__)
  asm("" : "+v"(lanes));
#endif
  return lanes;
}

/// As `sum_of_lanes`, but in a tree, whose additions do not all wait for each other.
inline double sum_by_halves(Lanes lanes) {
#if defined(__AVX512F__)
  return _mm512_reduce_add_pd(lanes);
#elif defined(__AVX2__)
  const __m128d half = _mm256_castpd256_pd128(lanes) + _mm256_extractf128_pd(lanes, 1);
  return half[0] + half[1];
#else
  return lanes[0] + lanes[1];
#endif
}

}  // namespace aggcast::kernels::cpu
