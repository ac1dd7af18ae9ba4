// A pack is the numbers of one or more chains that advance together: SIMD lanes on the CPU, and a
// single chain in a CUDA thread. Code on packs uses only operations that IEEE 754 rounds exactly,
// and never fuses two, so that every pack gives a chain the same bits.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

#include "kernels/math/portable.hpp"

/// For small functions on packs, whose vectors would otherwise cross calls in memory.
#define AGGCAST_PACKED AGGCAST_HOST_DEVICE inline __attribute__((always_inline))

namespace aggcast::kernels {

struct ScalarPack {
  static constexpr int kWidth = 1;
  using Real = float;
  using Wide = double;
  using Bits = std::uint32_t;
  using Mask = bool;

  static AGGCAST_PACKED Real root(Real x) { return sqrtf(x); }
  static AGGCAST_PACKED Real larger(Real x, Real y) { return x > y ? x : y; }
  static AGGCAST_PACKED Real smaller(Real x, Real y) { return x < y ? x : y; }
  static AGGCAST_PACKED Wide widen(Real x) { return x; }
  static AGGCAST_PACKED Real narrow(Wide x) { return static_cast<Real>(x); }
  static AGGCAST_PACKED Wide choose(Mask mask, Wide yes, Wide no) { return mask ? yes : no; }
  static AGGCAST_PACKED bool any(Mask mask) { return mask; }

  /// These two convert to and from signed integers; the first rounds towards zero.
  static AGGCAST_PACKED Bits to_integer(Real x) { return static_cast<std::int32_t>(x); }
  static AGGCAST_PACKED Real from_integer(Bits x) {
    return static_cast<Real>(static_cast<std::int32_t>(x));
  }
  static AGGCAST_PACKED Bits bits_of(Real x) { return __builtin_bit_cast(Bits, x); }
  static AGGCAST_PACKED Real with_bits(Bits x) { return __builtin_bit_cast(Real, x); }

  template <class Number>
  static AGGCAST_PACKED Number get(const Number& number, int /*lane*/) {
    return number;
  }
  template <class Number, class Value>
  static AGGCAST_PACKED void set(Number& number, int /*lane*/, Value value) {
    number = static_cast<Number>(value);
  }
};

template <class P>
using RealOf = typename P::Real;
template <class P>
using WideOf = typename P::Wide;

template <class P>
AGGCAST_PACKED RealOf<P> splat(float value) {
  return value - RealOf<P>{};
}

/// Within 3e-7 of its size, beside the rounding of x. It is constant beyond ±40.
template <class P>
AGGCAST_PACKED RealOf<P> exponential(RealOf<P> x) {
  constexpr float kRounder = 0x1.8p23F;  // adding it leaves an integer in the low bits
  const auto power = P::smaller(P::larger(x, splat<P>(-40)), splat<P>(40)) * 1.44269504F;
  const auto whole = power + kRounder, f = power - (whole - kRounder), f2 = f * f;
  const auto part = (1.0F + 0.693146967F * f) + f2 * ((0.240221197F + 0.0555071328F * f) +
                                                      f2 * (0.009675543F + 0.0013276474F * f));
  return P::with_bits(P::bits_of(part) + (P::bits_of(whole) << 23U));
}

/// Of a positive, normal number, within 3e-7 of its size.
template <class P>
AGGCAST_PACKED RealOf<P> logarithm(RealOf<P> x) {
  constexpr std::uint32_t kRootOfHalf = 0x3F3504F3;
  const auto exponent = (P::bits_of(x) - kRootOfHalf) & 0xFF800000U;
  const auto part = P::with_bits(P::bits_of(x) - exponent);
  const auto s = (part - 1.0F) / (part + 1.0F), s2 = s * s;
  return P::from_integer(exponent) * (0.693147181F * 0x1p-23F) +
         s * ((2.0F + 2.0F / 3 * s2) + s2 * s2 * (0.4F + 2.0F / 7 * s2));
}

}  // namespace aggcast::kernels
