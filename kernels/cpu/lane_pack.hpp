// The pack (kernels/math/pack.hpp) that fills a SIMD register with floats, and two with doubles.
#pragma once

#include <cmath>

#include "kernels/cpu/lanes.hpp"

namespace aggcast::kernels::cpu {

struct TwoRegisters {
  Lanes low, high;

  TwoRegisters() = default;
  TwoRegisters(Lanes first, Lanes second) : low(first), high(second) {}
  TwoRegisters(double value) : low(broadcast(value)), high(low) {}

  friend TwoRegisters operator+(const TwoRegisters& x, const TwoRegisters& y) {
    return {x.low + y.low, x.high + y.high};
  }
  friend TwoRegisters operator-(const TwoRegisters& x, const TwoRegisters& y) {
    return {x.low - y.low, x.high - y.high};
  }
  friend TwoRegisters operator*(const TwoRegisters& x, const TwoRegisters& y) {
    return {x.low * y.low, x.high * y.high};
  }
  friend TwoRegisters operator/(const TwoRegisters& x, const TwoRegisters& y) {
    return {x.low / y.low, x.high / y.high};
  }
};

struct LanePack {
  static constexpr int kWidth = 2 * kLanes;
  using Real = float __attribute__((vector_size(sizeof(Lanes))));
  using Wide = TwoRegisters;
  using Bits = std::uint32_t __attribute__((vector_size(sizeof(Lanes))));
  using Mask = std::int32_t __attribute__((vector_size(sizeof(Lanes))));

#if defined(__AVX512F__)
  static Real root(Real x) { return _mm512_sqrt_ps(x); }
  static Real larger(Real x, Real y) { return _mm512_max_ps(x, y); }
  static Real smaller(Real x, Real y) { return _mm512_min_ps(x, y); }
  static Wide widen(Real x) {
    return {_mm512_cvtps_pd(_mm512_castps512_ps256(x)),
            _mm512_cvtps_pd(_mm512_extractf32x8_ps(x, 1))};
  }
  static Real narrow(const Wide& x) {
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm512_cvtpd_ps(x.low)),
                              _mm512_cvtpd_ps(x.high), 1);
  }
  static Wide choose(Mask mask, const Wide& yes, const Wide& no) {
    const __mmask16 bits = _mm512_movepi32_mask(__m512i(mask));
    return {_mm512_mask_blend_pd(bits, no.low, yes.low),
            _mm512_mask_blend_pd(bits >> 8U, no.high, yes.high)};
  }
#elif defined(__AVX2__)
  static Real root(Real x) { return _mm256_sqrt_ps(x); }
  static Real larger(Real x, Real y) { return _mm256_max_ps(x, y); }
  static Real smaller(Real x, Real y) { return _mm256_min_ps(x, y); }
  static Wide widen(Real x) {
    return {_mm256_cvtps_pd(_mm256_castps256_ps128(x)),
            _mm256_cvtps_pd(_mm256_extractf128_ps(x, 1))};
  }
  static Real narrow(const Wide& x) {
    return _mm256_set_m128(_mm256_cvtpd_ps(x.high), _mm256_cvtpd_ps(x.low));
  }
  static Wide choose(Mask mask, const Wide& yes, const Wide& no) {
    const auto low = Lanes(__builtin_shufflevector(mask, mask, 0, 0, 1, 1, 2, 2, 3, 3));
    const auto high = Lanes(__builtin_shufflevector(mask, mask, 4, 4, 5, 5, 6, 6, 7, 7));
    return {_mm256_blendv_pd(no.low, yes.low, low), _mm256_blendv_pd(no.high, yes.high, high)};
  }
#else
  static Real root(Real x) {
    return Real{std::sqrt(x[0]), std::sqrt(x[1]), std::sqrt(x[2]), std::sqrt(x[3])};
  }
  static Real larger(Real x, Real y) { return x > y ? x : y; }
  static Real smaller(Real x, Real y) { return x < y ? x : y; }
  static Wide widen(Real x) { return {Lanes{x[0], x[1]}, Lanes{x[2], x[3]}}; }
  static Real narrow(const Wide& x) {
    return __builtin_convertvector(__builtin_shufflevector(x.low, x.high, 0, 1, 2, 3), Real);
  }
  static Wide choose(Mask mask, const Wide& yes, const Wide& no) {
    const auto blend = [](Mask bits, Lanes x, Lanes y) {
      return Lanes((bits & Mask(x)) | (~bits & Mask(y)));
    };
    return {blend(__builtin_shufflevector(mask, mask, 0, 0, 1, 1), yes.low, no.low),
            blend(__builtin_shufflevector(mask, mask, 2, 2, 3, 3), yes.high, no.high)};
  }
#endif

  static bool any(Mask mask) {
    std::int64_t all = 0;
    for (int lane = 0; lane < kLanes; ++lane) all |= LaneBits(mask)[lane];
    return all != 0;
  }

  static Bits to_integer(Real x) { return Bits(__builtin_convertvector(x, Mask)); }
  static Real from_integer(Bits x) { return __builtin_convertvector(Mask(x), Real); }
  static Bits bits_of(Real x) { return Bits(x); }
  static Real with_bits(Bits x) { return Real(x); }

  static float get(const Real& x, int lane) { return x[lane]; }
  // Under UBSan, g++ 12 miscompiles a subscript of the conditional itself.
  static double get(const Wide& x, int lane) {
    const Lanes& half = lane < kLanes ? x.low : x.high;
    return half[lane % kLanes];
  }
  static void set(Real& x, int lane, double value) { x[lane] = static_cast<float>(value); }
  static void set(Bits& x, int lane, std::uint32_t value) { x[lane] = value; }
  static void set(Wide& x, int lane, double value) {
    Lanes& half = lane < kLanes ? x.low : x.high;
    half[lane % kLanes] = value;
  }
};

}  // namespace aggcast::kernels::cpu
