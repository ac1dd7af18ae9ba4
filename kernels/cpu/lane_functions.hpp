// Elementary functions of each lane, to within a few units in the last place.
#pragma once

#include <array>
#include <numbers>

#include "kernels/cpu/lanes.hpp"

namespace aggcast::kernels::cpu {

inline Lanes smaller(Lanes left, Lanes right) { return left < right ? left : right; }

inline Lanes clamped(Lanes lanes, Lanes least, Lanes most) {
  return larger(smaller(lanes, most), least);
}

inline bool any_lane(LaneBits mask) {
  return equal_lanes(mask ? broadcast(1) : Lanes{}, broadcast(1)) != 0;
}

/// By Estrin's scheme, whose chain of dependent operations is short. The constant comes first.
template <std::size_t kTerms>
[[gnu::always_inline]] inline Lanes polynomial(const std::array<double, kTerms>& coefficients,
                                               Lanes x) {
  std::array<Lanes, kTerms> terms;
#pragma GCC unroll 16
  for (std::size_t i = 0; i < kTerms; ++i) terms[i] = broadcast(coefficients[i]);
#pragma GCC unroll 4
  for (std::size_t stride = 1; stride < 16; stride *= 2, x *= x) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < 16; i += 2 * stride) {
      if (i + stride < kTerms) terms[i] = multiply_add(terms[i + stride], x, terms[i]);
    }
  }
  static_assert(kTerms <= 16);
  return terms[0];
}

/// Adding this to a small number leaves the nearest integer in the sum's low bits.
inline constexpr double kIntegerShift = 0x1.8p52;
using LaneWords = std::uint64_t __attribute__((vector_size(sizeof(Lanes))));

/// For positive, normal numbers. Any other gives some finite number.
[[gnu::always_inline]] inline Lanes logarithm(Lanes x) {
  // x = 2^k f with f within a factor of sqrt 2 of 1, and ln f = 2 atanh((f - 1) / (f + 1)).
  constexpr std::uint64_t kRootHalf = 0x3fe6a09e667f3bcd, kOne = 0x3ff0000000000000;
  constexpr std::uint64_t kFraction = (std::uint64_t{1} << 52) - 1;
  const LaneWords moved = reinterpret_cast<LaneWords>(x) + (kOne - kRootHalf);
  const Lanes f = reinterpret_cast<Lanes>((moved & kFraction) + kRootHalf);
  const LaneWords shift = reinterpret_cast<LaneWords>(broadcast(kIntegerShift));
  const Lanes k = reinterpret_cast<Lanes>(shift + (moved >> 52)) - (kIntegerShift + 1023);
  constexpr auto kSeries = [] {
    std::array<double, 10> series{};
    for (int i = 0; i < 10; ++i) series[i] = 2.0 / (2 * i + 1);
    return series;
  }();
  const Lanes s = (f - 1) / (f + 1);
  return multiply_add(s, polynomial(kSeries, s * s), k * std::numbers::ln2);
}

/// For arguments within 700 of zero.
[[gnu::always_inline]] inline Lanes exponential(Lanes x) {
  // x = k ln 2 + r, with ln 2 in two parts of which the first multiplies exactly.
  constexpr double kHigh = 0x1.62e42fp-1, kLow = 0x1.df473de6af279p-26;
  const Lanes shifted = multiply_add(x, broadcast(std::numbers::log2e), broadcast(kIntegerShift));
  const Lanes k = shifted - kIntegerShift;
  const Lanes r = multiply_add(k, broadcast(-kLow), multiply_add(k, broadcast(-kHigh), x));
  constexpr auto kSeries = [] {
    std::array<double, 14> series{1};
    for (int i = 1; i < 14; ++i) series[i] = series[i - 1] / i;
    return series;
  }();
  return reinterpret_cast<Lanes>(reinterpret_cast<LaneWords>(polynomial(kSeries, r)) +
                                 (reinterpret_cast<LaneWords>(shifted) << 52));
}

}  // namespace aggcast::kernels::cpu
