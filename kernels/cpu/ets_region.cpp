#include "kernels/cpu/ets_region.hpp"

#include <algorithm>
#include <array>
#include <numbers>

#include "kernels/cpu/lane_functions.hpp"

namespace aggcast::kernels::cpu {
namespace {

constexpr int kParameters = kSmoothingParameters;
using Vector = std::array<Lanes, kParameters>;

// The largest beta at which a form with trend and season is stable, and its derivatives.
struct StableBeta {
  Lanes most = broadcast(INFINITY), by_alpha = {}, by_gamma = {}, by_phi = {};
};

// The discount matrix's eigenvalues solve
//   1 + alpha / (z - 1) + beta phi z / ((z - 1)(z - phi)) + gamma / (z^m - 1) = 0.
// As beta grows, the first to leave the unit circle does so at z = exp(2ix), with pi/2 < mx < pi.
// There the imaginary part is free of beta, and says that mx + atan(gamma tan x / a) = pi. The real
// part then gives beta.
StableBeta stable_beta(EtsForm form, int cycle, const Lanes* at) {
  if (!has_parameter(form, kBeta) || !has_parameter(form, kGamma)) return {};
  const Lanes alpha = at[kAlpha], gamma = at[kGamma], phi = form.damped ? at[kPhi] : broadcast(1);
  const Lanes k = 1 - 0.5 * (alpha + gamma), damping = (1 - phi) / (1 + phi);
  const Lanes a = alpha + 2 * k * damping;
  Lanes t = broadcast(0.75 * std::numbers::pi / cycle), turn, norm;  // tan x
  for (int newton = 0; newton < 5; ++newton) {
    Lanes real = a, imaginary = gamma * t;
    norm = real * real + imaginary * imaginary;
    for (int power = 0; power < cycle; ++power) {
      const Lanes before = real;
      real = multiply_add(-t, imaginary, real);
      imaginary = multiply_add(t, before, imaginary);
    }
    turn = static_cast<double>(cycle) / (1 + t * t) + a * gamma / norm;
    t -= imaginary / (real * turn);
  }
  const Lanes cosine_squared = 1 / (1 + t * t), sine_squared = 1 - cosine_squared;
  const Lanes spread = 2 * (1 - phi) * (1 - phi) + 8 * phi * sine_squared;
  const Lanes most = k * spread / (phi * (1 + phi));
  // The change in ln beta that comes through x, for a change of gamma da - a dgamma.
  const Lanes through = 16 * phi * sine_squared * cosine_squared / (spread * norm * turn);
  return {.most = most,
          .by_alpha = most * (through * gamma * (1 - damping) - 0.5 / k),
          .by_gamma = most * (-through * (gamma * damping + a) - 0.5 / k),
          .by_phi = most * (-through * gamma * 4 * k / ((1 + phi) * (1 + phi)) +
                            (8 * sine_squared - 4 * (1 - phi)) / spread - 1 / phi - 1 / (1 + phi))};
}

// Round-off must not leave a parameter just off its bound.
Lanes within(Lanes value, double least, Lanes most) {
  value = value > most - 1e-13 ? most : value;
  return value < least + 1e-13 ? broadcast(least) : value;
}

void confine(EtsForm form, int cycle, Lanes* at) {
  at[kAlpha] = within(at[kAlpha], kLeastSmoothing, broadcast(kMostAlpha));
  if (form.damped) at[kPhi] = within(at[kPhi], kLeastPhi, broadcast(kMostPhi));
  if (has_parameter(form, kGamma)) at[kGamma] = within(at[kGamma], kLeastSmoothing, 1 - at[kAlpha]);
  if (has_parameter(form, kBeta)) {
    const Lanes most = smaller(at[kAlpha], stable_beta(form, cycle, at).most);
    at[kBeta] = within(at[kBeta], kLeastSmoothing, most);
  }
}

// Minimises a quadratic over a polytope by exact line searches along the directions of its edges.
// A point that none of them improves meets the first-order conditions.
class EdgeDescent {
 public:
  explicit EdgeDescent(const EtsQuadratic& quadratic) : quadratic_(quadratic) {}

  /// Keeps `normal . step` in [least, most]. All limits come before any edge.
  void add_limit(const Vector& normal, Lanes least, Lanes most) {
    limits_[limit_count_++] = {normal, smaller(least, Lanes{}), larger(most, Lanes{})};
  }

  void add_edge(const Vector& direction, LaneBits wanted = ~LaneBits{}) {
    if (!any_lane(wanted)) return;
    Edge& edge = edges_[edge_count_++];
    edge.direction = direction;
    edge.wanted = wanted;
    for (int i = 0; i < kParameters; ++i) edge.bend[i] = dot(quadratic_.hessian[i], direction);
    edge.curvature = dot(edge.bend.data(), direction);
    edge.length = 1 / larger(edge.curvature, broadcast(1e-30));  // without curvature, to a limit
    for (int c = 0; c < limit_count_; ++c) {
      const Lanes rate = dot(limits_[c].normal.data(), direction);
      const LaneBits parallel = magnitude(rate) < 1e-12;
      edge.rate[c] = parallel ? Lanes{} : rate;
      edge.per_rate[c] = parallel ? Lanes{} : 1 / rate;
    }
  }

  /// Returns the gain.
  Lanes descend(Vector& step) {
    constexpr int kMostSweeps = 30;
    Vector gradient;
    std::copy_n(quadratic_.gradient, kParameters, gradient.begin());
    Lanes gain = {};
    LaneBits moving = ~LaneBits{};
    for (int sweep = 0; sweep < kMostSweeps && any_lane(moving); ++sweep) {
      const Lanes before = gain;
      for (int e = 0; e < edge_count_; ++e) {
        const Edge& edge = edges_[e];
        const Lanes slope = dot(gradient.data(), edge.direction);
        const Lanes move = (moving & edge.wanted) ? allowed(edge, -slope * edge.length) : Lanes{};
        gain -= move * (slope + 0.5 * move * edge.curvature);
        for (int i = 0; i < kParameters; ++i) {
          step[i] = multiply_add(move, edge.direction[i], step[i]);
          gradient[i] = multiply_add(move, edge.bend[i], gradient[i]);
        }
        for (int c = 0; c < limit_count_; ++c) {
          limits_[c].least -= move * edge.rate[c];
          limits_[c].most -= move * edge.rate[c];
        }
      }
      moving &= gain - before > 1e-4 * gain + 1e-12;
    }
    return gain;
  }

 private:
  static constexpr int kMostLimits = kParameters + 3, kMostEdges = 13;
  struct Limit {
    Vector normal;
    Lanes least, most;  // from the step so far
  };
  struct Edge {
    Vector direction, bend;
    Lanes curvature, length, rate[kMostLimits], per_rate[kMostLimits];
    LaneBits wanted;
  };

  static Lanes dot(const Lanes* left, const Vector& right) {
    return multiply_add(left[0], right[0], left[1] * right[1]) +
           multiply_add(left[2], right[2], left[3] * right[3]);
  }

  [[nodiscard]] Lanes allowed(const Edge& edge, Lanes move) const {
    Lanes back = broadcast(-1), forth = broadcast(1);
    for (int c = 0; c < limit_count_; ++c) {
      const Lanes one = limits_[c].least * edge.per_rate[c];
      const Lanes other = limits_[c].most * edge.per_rate[c];
      const LaneBits crosses = edge.per_rate[c] != 0;
      back = crosses ? larger(back, smaller(one, other)) : back;
      forth = crosses ? smaller(forth, larger(one, other)) : forth;
    }
    return clamped(move, smaller(back, Lanes{}), larger(forth, Lanes{}));
  }

  const EtsQuadratic& quadratic_;
  Limit limits_[kMostLimits];
  Edge edges_[kMostEdges];
  int limit_count_ = 0, edge_count_ = 0;
};

}  // namespace

SmoothingStep smoothing_step(EtsForm form, int cycle, const Lanes* from,
                             const EtsQuadratic& quadratic, Lanes radius) {
  const bool trend = has_parameter(form, kBeta), season = has_parameter(form, kGamma);
  const Lanes zero = {}, one = broadcast(1), none = broadcast(-1e9);
  // The likelihood changes fastest where a parameter is small, and most of all in beta.
  const Vector length = {from[kAlpha] + 0.05, from[kBeta] + 0.005, from[kGamma] + 0.05,
                         1.05 - from[kPhi]};
  const auto axis = [&](int i) {
    Vector unit = {};
    unit[i] = one;
    return unit;
  };

  EdgeDescent descent(quadratic);
  for (int i = 0; i < kParameters; ++i) {
    if (!has_parameter(form, i)) continue;
    const double least = i == kPhi ? kLeastPhi : kLeastSmoothing;
    const double most = i == kPhi ? kMostPhi : kMostAlpha;
    descent.add_limit(axis(i), larger(least - from[i], -radius * length[i]),
                      smaller(most - from[i], radius * length[i]));
  }
  if (trend) descent.add_limit({-one, one, zero, zero}, none, from[kAlpha] - from[kBeta]);
  if (season) descent.add_limit({one, zero, one, zero}, none, 1 - from[kAlpha] - from[kGamma]);
  const auto [most, by_alpha, by_gamma, by_phi] = stable_beta(form, cycle, from);
  if (trend && season) {
    descent.add_limit({-by_alpha, one, -by_gamma, -by_phi}, none, most - from[kBeta]);
  }

  for (int i = 0; i < kParameters; ++i) {
    if (has_parameter(form, i)) descent.add_edge(axis(i));
  }
  if (trend) descent.add_edge({one, one, zero, zero});
  if (season) descent.add_edge({one, zero, -one, zero});
  if (trend && season) {
    descent.add_edge({one, one, -one, zero});
    // Along the limit of stability, and along where that meets beta = alpha.
    const LaneBits near = from[kBeta] > 0.5 * most;
    const Lanes with_gamma = by_gamma / (1 - by_alpha), with_phi = by_phi / (1 - by_alpha);
    descent.add_edge({one, by_alpha, zero, zero}, near);
    descent.add_edge({zero, by_gamma, one, zero}, near);
    descent.add_edge({one, by_alpha - by_gamma, -one, zero}, near);
    descent.add_edge({with_gamma, with_gamma, one, zero}, near);
    if (form.damped) {
      descent.add_edge({zero, by_phi, zero, one}, near);
      descent.add_edge({with_phi, with_phi, zero, one}, near);
    }
  }

  Vector step = {};
  SmoothingStep result{.gain = descent.descend(step)};
  for (int i = 0; i < kParameters; ++i) {
    result.to[i] = from[i] + step[i];
    result.reach = larger(result.reach, magnitude(step[i]) / length[i]);
  }
  confine(form, cycle, result.to);
  return result;
}

}  // namespace aggcast::kernels::cpu
