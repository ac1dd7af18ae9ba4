// Newton's method in a trust region, on the smoothing parameters alone. The initial states follow
// each step to where the quadratic says that they are best.
#include "kernels/cpu/ets_search.hpp"

#include <algorithm>
#include <array>

#include "kernels/cpu/ets_region.hpp"
#include "kernels/cpu/lane_functions.hpp"

namespace aggcast::kernels::cpu {
namespace {

// All in units of the log likelihood. A descent has converged once a step promises less than the
// first, or less than the second if round-off keeps it from getting there.
constexpr double kTolerance = 1e-7, kLooseTolerance = 1e-3;
// While the states are further than this from their best, the quadratic says little of the rest.
constexpr double kUnsettled = 3;

constexpr double kFirstRadius = 0.7, kLargestRadius = 4, kLeastDamping = 1e-6;

using Start = std::array<double, kSmoothingParameters>;

// The likelihood often has several maxima. Of a grid of starts, these found the highest most often
// on real series. All are stable, in quarterly and in monthly data.
std::span<const Start> starts_of(EtsForm form) {
  constexpr double kLow = kLeastSmoothing;
  static constexpr Start kPlain[] = {{0.4}, {0.03}, {kLow}};
  static constexpr Start kTrend[] = {{0.7, 0.07},   {0.15, kLow}, {0.7, 0.5},  {0.03, 0.02},
                                     {0.15, 0.015}, {0.7, kLow},  {kLow, kLow}};
  static constexpr Start kDamped[] = {{0.4, 0.04, 0, 0.82},  {0.15, 0.015, 0, 0.82},
                                      {0.95, 0.65, 0, 0.97}, {0.03, 0.003, 0, 0.97},
                                      {0.03, 0.02, 0, 0.97}, {0.4, kLow, 0, 0.97}};
  static constexpr Start kSeason[] = {
      {0.15, 0, kLow}, {0.15, 0, 0.35}, {0.95, 0, 0.02}, {0.03, 0, kLow}};
  static constexpr Start kTrendSeason[] = {{0.7, 0.07, 0.12},   {0.03, kLow, kLow},
                                           {0.15, 0.015, kLow}, {0.4, kLow, 0.25},
                                           {0.03, 0.003, kLow}, {0.95, 0.1, kLow}};
  static constexpr Start kDampedSeason[] = {{0.4, 0.04, kLow, 0.82}, {0.15, kLow, 0.35, 0.97},
                                            {0.7, 0.07, 0.12, 0.82}, {0.03, kLow, kLow, 0.97},
                                            {0.95, 0.1, kLow, 0.82}, {0.7, kLow, kLow, 0.97}};
  const bool seasonal = form.season != EtsPart::none;
  if (form.damped) return seasonal ? kDampedSeason : kDamped;
  if (form.trend != EtsPart::none) return seasonal ? std::span<const Start>(kTrendSeason) : kTrend;
  return seasonal ? std::span<const Start>(kSeason) : kPlain;
}

// A later start must beat an earlier one by this much, so that round-off never chooses between two
// ends of descents to one maximum.
constexpr double kClearlyBetter = 1e-5;

class LaneSearches {
 public:
  LaneSearches(int form, const EtsBatch& batch, std::span<EtsSearch> searches,
               std::vector<EtsPeriod>& scratch)
      : form_(ets_form(form)),
        batch_(batch),
        states_(state_count(form_, batch.cycle)),
        starts_(starts_of(form_)),
        waiting_(searches),
        likelihood_(form, batch.cycle, scratch) {}

  void run() {
    for (int lane = 0; lane < kLanes; ++lane) take_next(lane);
    while (std::ranges::any_of(running_, [](const EtsSearch* each) { return each != nullptr; })) {
      likelihood_.expand(trial_, at_trial_);
      propose(judge());
      for (int lane = 0; lane < kLanes; ++lane) {
        if (running_[lane] == nullptr || !has_ended(lane)) continue;
        if (started_[lane] < starts_.size() && !running_[lane]->exact) {
          start_descent(lane);
        } else {
          take_next(lane);
        }
      }
    }
  }

 private:
  void take_next(int lane) {
    running_[lane] = waiting_.empty() ? nullptr : &waiting_.front();
    if (waiting_.empty()) {
      likelihood_.unload(lane);
      return;
    }
    const EtsSearch& search = waiting_.front();
    waiting_ = waiting_.subspan(1);
    likelihood_.load(lane, *search.series, search.shift, search.scale);
    started_[lane] = 0;
    start_descent(lane);
  }

  void start_descent(int lane) {
    const Start& start = starts_[started_[lane]++];
    for (int i = 0; i < kSmoothingParameters; ++i) trial_.smoothing[i][lane] = start[i];
    for (int j = 0; j < states_; ++j) trial_.states[j][lane] = running_[lane]->guess[j];
    evaluations_[lane] = 0;
    at_best_.loss[lane] = INFINITY;
    radius_[lane] = kFirstRadius;
    damping_[lane] = 1;
    step_.gain[lane] = 0;
    corrected_[lane] = 0;
  }

  // Keeps the trial if it is better, and adapts the step's limits. Returns the lanes whose trial is
  // worse only because its states are off, and gets a second chance.
  LaneBits judge() {
    const LaneBits better = at_trial_.loss < at_best_.loss;
    const Lanes gain =
        (at_best_.loss - at_best_.state_gain) - (at_trial_.loss - at_trial_.state_gain);
    const LaneBits stepped = step_.gain > 0;
    const LaneBits correct = ~better & ~corrected_ & stepped & (gain > 0.1 * step_.gain);
    const LaneBits failed = ~better & ~correct;
    corrected_ = correct;

    const Lanes wider = smaller(larger(radius_, 2 * step_.reach), broadcast(kLargestRadius));
    const LaneBits moved = stepped & better;
    radius_ = (moved & (gain > 0.7 * step_.gain)) ? wider : radius_;
    radius_ = (moved & (gain < 0.2 * step_.gain)) ? 0.5 * step_.reach : radius_;
    // A failure is blamed on whichever of the two steps promised much.
    const Lanes of_states = damping_ * at_best_.state_gain;
    radius_ = (stepped & failed & (step_.gain > 0.1 * of_states)) ? 0.3 * step_.reach : radius_;
    damping_ = (failed & (of_states >= 0.1 * step_.gain)) ? 0.3 * damping_ : damping_;
    damping_ = better ? smaller(2 * damping_, broadcast(1)) : damping_;

    keep_trial(better);
    return correct;
  }

  void keep_trial(LaneBits better) {
    const auto keep = [better](auto& best, const auto& trial) { best = better ? trial : best; };
    keep(at_best_.loss, at_trial_.loss);
    keep(at_best_.exact, at_trial_.exact);
    keep(at_best_.state_gain, at_trial_.state_gain);
    for (int j = 0; j < states_; ++j) {
      keep(best_.states[j], trial_.states[j]);
      keep(at_best_.state_step[j], at_trial_.state_step[j]);
    }
    for (int i = 0; i < kSmoothingParameters; ++i) {
      keep(best_.smoothing[i], trial_.smoothing[i]);
      keep(at_best_.gradient[i], at_trial_.gradient[i]);
      for (int j = 0; j < kSmoothingParameters; ++j) {
        keep(at_best_.hessian[i][j], at_trial_.hessian[i][j]);
      }
      for (int j = 0; j < states_; ++j) {
        keep(at_best_.state_drift[i][j], at_trial_.state_drift[i][j]);
      }
    }
  }

  // A lane that corrects its states finds the same step as last time, since nothing else changed.
  void propose(LaneBits correct) {
    const Lanes radius = at_best_.state_gain > kUnsettled ? Lanes{} : radius_;
    step_ = smoothing_step(form_, batch_.cycle, best_.smoothing, at_best_, radius);
    for (int j = 0; j < states_; ++j) {
      Lanes state = multiply_add(damping_, at_best_.state_step[j], best_.states[j]);
      for (int i = 0; i < kSmoothingParameters; ++i) {
        state = multiply_add(step_.to[i] - best_.smoothing[i], at_best_.state_drift[i][j], state);
      }
      trial_.states[j] = correct ? trial_.states[j] + at_trial_.state_step[j] : state;
    }
    std::copy_n(step_.to, kSmoothingParameters, trial_.smoothing);
  }

  // Whether the descent is closing in on the best maximum so far, or on a lower one.
  [[nodiscard]] bool is_futile(int lane, double promised) const {
    const bool closing_in = promised < 0.2 && step_.reach[lane] < 0.9 * radius_[lane];
    const double behind = at_best_.loss[lane] - running_[lane]->loss;
    return closing_in &&
           (std::abs(behind - promised) < 0.2 * promised || behind > 5 * promised + 0.5);
  }

  // A descent that has converged offers its end to the lane's search.
  bool has_ended(int lane) {
    EtsSearch& search = *running_[lane];
    ++search.evaluations;
    const double loss = at_best_.loss[lane];
    if (std::isinf(loss)) return true;
    const double promised = at_best_.state_gain[lane] + step_.gain[lane];
    const bool stuck = damping_[lane] < kLeastDamping || std::isnan(promised);
    const bool exact = at_best_.exact[lane] != 0;
    const bool converged = exact || promised < (stuck ? kLooseTolerance : kTolerance);
    if (!converged) {
      return stuck || ++evaluations_[lane] >= batch_.most_evaluations || is_futile(lane, promised);
    }
    if (loss < search.loss - kClearlyBetter) {
      search.loss = loss;
      search.exact = exact;
      for (int i = 0; i < kSmoothingParameters; ++i) {
        search.point.smoothing[i] = best_.smoothing[i][lane];
      }
      for (int j = 0; j < states_; ++j) search.point.states[j] = best_.states[j][lane];
    }
    return true;
  }

  EtsForm form_;
  const EtsBatch& batch_;
  int states_;
  std::span<const Start> starts_;
  std::span<EtsSearch> waiting_;
  EtsSearch* running_[kLanes] = {};
  std::size_t started_[kLanes] = {};
  int evaluations_[kLanes] = {};  // in the current descent
  EtsLikelihood likelihood_;

  EtsPoint<Lanes> best_, trial_;
  EtsQuadratic at_best_ = {}, at_trial_ = {};
  SmoothingStep step_ = {};
  Lanes radius_ = {}, damping_ = {};  // limits on the steps of the parameters and of the states
  LaneBits corrected_ = {};
};

}  // namespace

void run_searches(int form, const EtsBatch& batch, std::span<EtsSearch> searches,
                  std::vector<EtsPeriod>& scratch) {
  LaneSearches(form, batch, searches, scratch).run();
}

}  // namespace aggcast::kernels::cpu
