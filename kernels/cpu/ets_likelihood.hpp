// The likelihood of one ETS form for a series in each lane, with what a Newton step needs.
#pragma once

#include <vector>

#include "kernels/cpu/lanes.hpp"
#include "kernels/math/ets.hpp"

namespace aggcast::kernels::cpu {

/// Positions in an array of the initial states. The cycle's last seasonal state is not among them,
/// since it follows from their sum.
enum EtsStates : int {
  kLevel,
  kSlope,
  kFirstSeason,
  kMostStates = kFirstSeason + kLongestCycle - 1
};

constexpr int state_count(EtsForm form, int cycle) {
  return kFirstSeason + (form.season == EtsPart::none ? 0 : cycle - 1);
}

template <class Number>
struct EtsPoint {
  Number smoothing[kSmoothingParameters] = {};
  Number states[kMostStates] = {};

  [[nodiscard]] Number last_season(EtsForm form, int cycle) const {
    Number rest = Number{} + (form.season == EtsPart::multiplicative ? 1.0 * cycle : 0.0);
    for (int j = kFirstSeason; j < state_count(form, cycle); ++j) rest -= states[j];
    return rest;
  }
};

/// The loss (minus the log likelihood) around a point, as a quadratic from which the initial states
/// have been eliminated.
struct EtsQuadratic {
  Lanes loss;      ///< Infinite where a state that must be positive is not.
  LaneBits exact;  ///< The errors are round-off.
  /// The step to the best states for these smoothing parameters, what it would take off the loss,
  /// and how those states move with each parameter.
  Lanes state_step[kMostStates], state_gain, state_drift[kSmoothingParameters][kMostStates];
  /// Of the loss at the best states. Zero for a parameter that the form lacks.
  Lanes gradient[kSmoothingParameters], hessian[kSmoothingParameters][kSmoothingParameters];
};

/// What the passes along the series keep of one period.
struct EtsPeriod {
  Lanes value, seen;
  EtsState<Lanes> surprise;
  Lanes weight;            ///< The error that is squared falls by this for each unit of the mean.
  Lanes pull, per_mean;    ///< The loss's slope in the mean: (pull + variance per_mean) / variance.
  Lanes by_slope, by_phi;  ///< Derivatives of the growth.
  Lanes level, per_level, growth;                       ///< For a multiplicative trend.
  Lanes season, base, level_by_season, season_by_base;  ///< For a multiplicative season.
  /// The variance times the loss's derivatives by the next states, and by the growth.
  EtsState<Lanes> adjoint;
  Lanes growth_adjoint;
};

class EtsLikelihood {
 public:
  /// `scratch` has a period for each row of the longest series.
  EtsLikelihood(int form, int cycle, std::vector<EtsPeriod>& scratch);

  /// Gives the lane `(values - shift) * scale`, which should be at most about 1 in size.
  void load(int lane, const EtsSeries& series, double shift, double scale);
  /// Lets the passes stop short of this lane's rows.
  void unload(int lane) { rows_[lane] = 0; }

  /// No lane's results depend on another lane's series, length or point.
  void expand(const EtsPoint<Lanes>& point, EtsQuadratic& quadratic);

 private:
  int form_, cycle_;
  std::vector<EtsPeriod>& periods_;
  Lanes rows_ = {}, observations_ = {};
};

}  // namespace aggcast::kernels::cpu
