// Random numbers for each chain of a pack. A sweep needs five words a period, for which Philox
// would cost a third of its time, so Philox only seeds xoshiro128++ (Blackman and Vigna, 2021).
#pragma once

#include "kernels/math/pack.hpp"
#include "kernels/math/random.hpp"

namespace aggcast::kernels {

template <class P>
class PackRandom {
 public:
  using Real = RealOf<P>;
  using Bits = typename P::Bits;
  struct Pair {
    Real first, second;
  };

  AGGCAST_PACKED void seed(int lane, std::uint64_t stream) {
    const RandomWords words = philox(stream, 0, 0);
    P::set(a_, lane, words.a);
    P::set(b_, lane, words.b);
    P::set(c_, lane, words.c);
    P::set(d_, lane, words.d);
  }

  /// A generator for one loop. However long the pack's other chains keep that loop going, this one
  /// moves on by four words.
  AGGCAST_PACKED PackRandom fork() {
    PackRandom child;
    child.a_ = word();
    child.b_ = word();
    child.c_ = word();
    child.d_ = word();
    return child;
  }

  AGGCAST_PACKED Bits word() {
    const Bits result = rotated(a_ + d_, 7) + a_, shifted = b_ << 9U;
    c_ ^= a_;
    d_ ^= b_;
    b_ ^= c_;
    a_ ^= d_;
    c_ ^= shifted;
    d_ = rotated(d_, 11);
    return result;
  }

  /// Above 0 and up to 1.
  AGGCAST_PACKED Real uniform() { return P::from_integer(word() >> 1U | 1U) * 0x1p-31F; }

  /// Independent standard normals, by Box and Muller (1958). The angle is 45° + x, in the quadrant
  /// that two bits choose.
  AGGCAST_PACKED Pair normals() {
    const Real radius = P::root(-logarithm<P>(uniform()));
    const Bits bits = word();
    const Real x = P::from_integer(bits) * (0.785398163F * 0x1p-31F), x2 = x * x, x4 = x2 * x2;
    const Real sine = x * ((1.0F - 1.0F / 6 * x2) + x4 * (1.0F / 120 - 1.0F / 5040 * x2));
    const Real cosine = (1.0F - 0.5F * x2) + x4 * (0.04166128F - 0.00136524F * x2);
    return {P::with_bits(P::bits_of(radius * (cosine - sine)) ^ bits << 31U),
            P::with_bits(P::bits_of(radius * (cosine + sine)) ^ (bits >> 1U) << 31U)};
  }

  /// The normal of turn `turn` in a loop that counts up from 0 by ones.
  AGGCAST_PACKED Real normal(int turn, Real& spare) {
    if (turn % 2 != 0) return spare;
    const Pair pair = normals();
    spare = pair.second;
    return pair.first;
  }

  /// With scale 1 and a shape of at least 1, by Marsaglia and Tsang (2000).
  AGGCAST_PACKED Real gamma(Real shape) {
    PackRandom trials = fork();
    const Real d = shape - 1.0F / 3, c = 1.0F / P::root(9.0F * d);
    Real draw{};
    do {
      const Real z = trials.normals().first;
      const Real base = P::larger(1.0F + c * z, splat<P>(1e-10F)), cube = base * base * base;
      const Real bound = 0.5F * z * z + d * ((1.0F - cube) + logarithm<P>(cube));
      const Real offer = logarithm<P>(trials.uniform()) < bound ? d * cube : Real{};
      draw = draw > 0.0F ? draw : offer;
    } while (P::any(draw == 0.0F));
    return draw;
  }

 private:
  static AGGCAST_PACKED Bits rotated(Bits bits, unsigned by) {
    return bits << by | bits >> (32U - by);
  }

  Bits a_{}, b_{}, c_{}, d_{};
};

}  // namespace aggcast::kernels
