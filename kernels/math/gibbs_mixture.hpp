// Ten normals that stand in for the log of a squared standard normal (Omori, Chib, Shephard and
// Nakajima, 2007).
#pragma once

#include "kernels/math/pack.hpp"

namespace aggcast::kernels {

struct MixtureComponent {
  double probability, mean, variance;
};

inline constexpr int kMixtureComponents = 10;

AGGCAST_HOST_DEVICE constexpr MixtureComponent mixture_component(int index) {
  constexpr MixtureComponent kTable[kMixtureComponents] = {
      {0.00609, 1.92677, 0.11265},  {0.04775, 1.34744, 0.17788},  {0.13057, 0.73504, 0.26768},
      {0.20674, 0.02266, 0.40611},  {0.22715, -0.85173, 0.62699}, {0.18842, -1.97278, 0.98583},
      {0.12047, -3.46788, 1.57469}, {0.05591, -5.55246, 2.54498}, {0.01575, -8.68384, 4.16591},
      {0.00115, -14.65000, 7.33342}};
  return kTable[index];
}

/// For constants: squaring doubles a logarithm, which moves its next bit before the point.
AGGCAST_HOST_DEVICE constexpr double binary_logarithm(double x) {
  double sum = 0, bit = 1;
  for (int place = 0; place < 50; ++place, bit /= 2, x *= x) {
    while (x < 1 || x >= 2) {
      sum += x < 1 ? -bit : bit;
      x *= x < 1 ? 2 : 0.5;
    }
  }
  return sum;
}

/// Component J's probability times its density, up to a factor that all share. It is right to
/// 1e-4 of its size, finer than most of the table's probabilities are printed.
template <class P, int J>
AGGCAST_PACKED RealOf<P> mixture_weight(RealOf<P> error) {
  constexpr MixtureComponent kOne = mixture_component(J);
  // The weight's base-2 log, scaled so that as an integer it holds a float's exponent and, in the
  // fraction's place, the rest. The 227 puts the weights at the top of a float's range.
  constexpr auto kPeak = static_cast<float>(
      0x1p23 * (227 + binary_logarithm(kOne.probability) - binary_logarithm(kOne.variance) / 2));
  constexpr auto kCurve = static_cast<float>(0x1p23 * 1.4426950408889634 / (2 * kOne.variance));
  const auto distance = error - static_cast<float>(kOne.mean);
  const auto bits = P::to_integer(P::larger(kPeak - kCurve * distance * distance, RealOf<P>{}));
  const auto rest = P::with_bits((bits & 0x007FFFFFU) | 0x3F800000U);
  return P::with_bits(bits & 0x7F800000U) *
         (((rest - 0.102613283F) * rest + 6.12336122F) * rest + 5.79477353F);
}

template <class P>
struct MixtureDraw {
  RealOf<P> mean, variance;
};

/// The first component from J on whose cumulative weight reaches `threshold`, which comes in as a
/// share of the total weight and leaves as a weight.
template <class P, int J>
AGGCAST_PACKED MixtureDraw<P> first_reaching(RealOf<P> error, RealOf<P> cumulative,
                                             RealOf<P>& threshold) {
  constexpr MixtureComponent kOne = mixture_component(J);
  const auto mean = splat<P>(static_cast<float>(kOne.mean));
  const auto variance = splat<P>(static_cast<float>(kOne.variance));
  if constexpr (J + 1 == kMixtureComponents) {
    threshold *= cumulative;
    return {mean, variance};
  } else {
    const MixtureDraw<P> later =
        first_reaching<P, J + 1>(error, cumulative + mixture_weight<P, J + 1>(error), threshold);
    const auto reached = threshold <= cumulative;
    return {reached ? mean : later.mean, reached ? variance : later.variance};
  }
}

/// Draws the component that gave `error`.
template <class P>
AGGCAST_PACKED MixtureDraw<P> draw_component(RealOf<P> error, RealOf<P> uniform) {
  // Further out every weight would underflow, and the widest component has long been certain.
  const auto bounded = P::smaller(P::larger(error, splat<P>(-50)), splat<P>(25));
  return first_reaching<P, 0>(bounded, mixture_weight<P, 0>(bounded), uniform);
}

}  // namespace aggcast::kernels
