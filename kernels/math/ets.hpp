// The recursion of exponential smoothing (Hyndman, Koehler, Ord and Snyder, 2008), for one number
// or for SIMD lanes.
#pragma once

#include <cmath>
#include <limits>

#include "kernels/api/ets.hpp"

namespace aggcast::kernels {

/// Positions in an array of the smoothing parameters.
enum EtsSmoothing : int { kAlpha, kBeta, kGamma, kPhi, kSmoothingParameters };

constexpr bool has_parameter(EtsForm form, int parameter) {
  if (parameter == kBeta) return form.trend != EtsPart::none;
  if (parameter == kGamma) return form.season != EtsPart::none;
  return parameter == kAlpha || form.damped;
}

/// Whether its errors are linear in the data and the states. The others need positive data.
constexpr bool is_linear(EtsForm form) {
  return form.error == EtsPart::additive && form.trend != EtsPart::multiplicative &&
         form.season != EtsPart::multiplicative;
}

/// Smoothing parameters, free initial states and the variance.
constexpr int parameter_count(EtsForm form, int cycle) {
  return 3 + (form.trend != EtsPart::none ? 2 : 0) + (form.damped ? 1 : 0) +
         (form.season != EtsPart::none ? cycle : 0);
}

/// NaN unless the observations outnumber the parameters by two.
inline double ets_aicc(double log_likelihood, int parameters, int observations) {
  const int spare = observations - parameters - 1;
  if (spare <= 0) return std::numeric_limits<double>::quiet_NaN();
  return -2 * log_likelihood + 2.0 * parameters * observations / spare;
}

template <class Number>
struct EtsState {
  Number level, slope, season;  ///< The seasonal state is that of the period at hand.
};

template <class Number>
struct EtsStep {
  Number growth, base, mean;  ///< The damped slope, the level after it, and the prediction.
  Number error;
  EtsState<Number> surprise;  ///< The error in each state's units.
  EtsState<Number> next;
};

/// One period. `seen` is 1, or 0 in a gap, where the states move on as predicted and `value` is any
/// finite number. The type of error does not enter.
template <class Number, class Power>
[[gnu::always_inline]] inline EtsStep<Number> ets_step(EtsForm form, const Number* smoothing,
                                                       const EtsState<Number>& state, Number value,
                                                       Number seen, Power power) {
  EtsStep<Number> step{.growth = state.slope, .base = state.level};
  if (form.trend == EtsPart::additive) {
    if (form.damped) step.growth = smoothing[kPhi] * state.slope;
    step.base = state.level + step.growth;
  } else if (form.trend == EtsPart::multiplicative) {
    if (form.damped) step.growth = power(state.slope, smoothing[kPhi]);
    step.base = state.level * step.growth;
  }
  step.mean = step.base;
  if (form.season == EtsPart::additive) step.mean += state.season;
  if (form.season == EtsPart::multiplicative) step.mean *= state.season;

  step.error = seen * (value - step.mean);
  step.surprise.level = step.surprise.season = step.error;
  if (form.season == EtsPart::multiplicative) {
    step.surprise.level *= 1 / state.season;
    step.surprise.season *= 1 / step.base;
  }
  step.surprise.slope = step.surprise.level;
  if (form.trend == EtsPart::multiplicative) step.surprise.slope *= 1 / state.level;

  step.next = {step.base + smoothing[kAlpha] * step.surprise.level, step.growth, state.season};
  if (form.trend != EtsPart::none) step.next.slope += smoothing[kBeta] * step.surprise.slope;
  if (form.season != EtsPart::none) step.next.season += smoothing[kGamma] * step.surprise.season;
  return step;
}

/// Runs one model along a series. A forecast is the prediction of a missing value.
class EtsFilter {
 public:
  EtsFilter(EtsForm form, const EtsParameters& parameters, int cycle)
      : form_(form), now_(parameters), cycle_(cycle) {}

  /// Takes in the next value, which may be NaN, and returns what was predicted for it.
  double advance(double value) {
    const bool seen = !std::isnan(value);
    const double smoothing[] = {now_.alpha, now_.beta, now_.gamma, now_.phi};
    const EtsStep<double> step = ets_step<double>(
        form_, smoothing, {now_.level, now_.slope, now_.seasons[period_]}, seen ? value : 0,
        seen ? 1 : 0, [](double base, double exponent) { return std::pow(base, exponent); });
    now_.level = step.next.level;
    now_.slope = step.next.slope;
    now_.seasons[period_] = step.next.season;
    if (++period_ == cycle_) period_ = 0;
    return step.mean;
  }

 private:
  EtsForm form_;
  EtsParameters now_;
  int cycle_, period_ = 0;
};

}  // namespace aggcast::kernels
