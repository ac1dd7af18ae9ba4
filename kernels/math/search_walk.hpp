// Simulated annealing and MC3, which differ only in their score and temperature.
//
// A step's proposal follows from its number alone. A team can therefore score many steps against
// the current subset at once and take the first that is accepted, which is the serial chain.
#pragma once

#include "kernels/math/random.hpp"
#include "kernels/math/search_chain.hpp"

namespace aggcast::kernels {

template <class Team, class Gram, class Basis = SubsetBasis<Team, Gram>>
class Walk {
 public:
  AGGCAST_HOST_DEVICE Walk(Chain<Team, Gram>& chain, Basis& basis)
      : chain_(chain),
        basis_(basis),
        state_(chain.state),
        samples_(chain.settings.method == SearchMethod::mc3),
        score_(samples_ ? SubsetScore::posterior(chain.problem, chain.plan) : chain.criterion),
        flips_per_stage_(static_cast<int>(lround(kStage * (1 - chain.plan.swaps)))) {}

  /// Steps until the chain has done `work` in all. Returns false at its end.
  AGGCAST_HOST_DEVICE bool advance(std::int64_t work) {
    const std::int64_t steps = chain_.plan.steps, patience = chain_.settings.patience;
    for (std::int64_t stage = -1; state_.step < steps;) {
      if (patience > 0 && state_.since_best >= patience) return false;
      if (basis_.work >= work) return true;
      if (stage != state_.step / kStage) {
        stage = state_.step / kStage;
        temperature_ = temperature_at(stage * kStage);
      }
      const std::int64_t end = (stage + 1) * kStage;
      step_until_accepted(static_cast<int>((end < steps ? end : steps) - state_.step));
    }
    return false;
  }

  /// Gives MC3's current subset the steps for which it has been held, up to `step`.
  AGGCAST_HOST_DEVICE void tally(std::int64_t step) {
    if (!samples_) return;
    const auto burn = static_cast<std::int64_t>(chain_.settings.burn * chain_.plan.steps);
    const std::int64_t held = step - (state_.held_since > burn ? state_.held_since : burn);
    state_.held_since = step;
    if (held <= 0) return;
    state_.counts.sampled += held;
    const SearchSpace& space = chain_.space;
    chain_.team.each(state_.size, [&](int slot) {
      space.inclusion[space.members[slot]] += held;
      space.mean_coefficients[space.members[slot]] += held * basis_.coefficient(slot);
    });
  }

 private:
  // A stage has flips first and then swaps, and one temperature under geometric cooling.
  static constexpr int kStage = 256;

  struct Proposal {
    int leaving = kNoMember, entering = kNoMember;
    int flips = 1;
  };

  [[nodiscard]] AGGCAST_HOST_DEVICE double temperature_at(std::int64_t step) const {
    const SearchChain& plan = chain_.plan;
    if (samples_) return 2;
    if (chain_.settings.log_cooling) return plan.first_temperature / log(step + 2.0);
    return plan.first_temperature *
           exp(log(plan.last_temperature / plan.first_temperature) * step / plan.steps);
  }

  [[nodiscard]] AGGCAST_HOST_DEVICE int term_of(std::uint32_t word) const {
    return chain_.problem.kept + to_index(word, score_.candidates);
  }

  // Every proposal is as likely as its reverse. One that cannot be made moves nothing.
  [[nodiscard]] AGGCAST_HOST_DEVICE Proposal propose(std::int64_t step, RandomWords words) const {
    const int term = term_of(words.a), slot = chain_.space.slots[term];
    if (static_cast<int>(step & (kStage - 1)) >= flips_per_stage_) {
      if (slot != kNoMember || state_.size == 0) return {};
      return {to_index(words.b, state_.size), term};
    }
    const int flips = 1 + to_index(words.b, chain_.settings.flips);
    if (slot != kNoMember) return {slot, kNoMember, flips};
    return {kNoMember, state_.size < chain_.plan.max_size ? term : kNoMember, flips};
  }

  // Metropolis. Bounds on both logarithms reject most proposals without computing either.
  [[nodiscard]] AGGCAST_HOST_DEVICE bool accepts(std::int64_t step, std::uint32_t word, double from,
                                                 double to, double price) const {
    constexpr double kLn2 = 0.6931471805599454;
    const double most = temperature_ * kLn2 * (leading_zeros(word) + 1);
    if (score_.weight * (to - from) > (most - price) * to) return false;
    const double temperature = chain_.settings.log_cooling ? temperature_at(step) : temperature_;
    return score_.weight * log(to / from) + price < -temperature * log(to_uniform(word));
  }

  AGGCAST_HOST_DEVICE void step_until_accepted(int most) {
    const std::uint64_t stream = chain_.plan.stream;
    const double rss = state_.rss, misfit = score_.misfit(rss);
    const double up = score_.price(state_.size), down = -score_.price(state_.size - 1);
    const FirstAccepted first = chain_.team.first(most, [&](int index) {
      const std::int64_t step = state_.step + index;
      const RandomWords words = chain_.team.words(stream, step);
      const Proposal move = propose(step, words);
      if (move.flips > 1) return Verdict::accepted;  // for a trial
      const bool leaves = move.leaving != kNoMember, enters = move.entering != kNoMember;
      double gain = leaves ? 0 : -1;
      if (enters) {
        gain = leaves ? basis_.gain_in_place_of(move.leaving, move.entering)
                      : basis_.gain_of_adding(move.entering);
      }
      if (gain < 0) return Verdict::infeasible;
      if (leaves) gain -= basis_.loss_of_dropping(move.leaving);
      const double price = leaves ? (enters ? 0 : down) : up;
      return accepts(step, words.c, misfit, score_.misfit(rss - gain), price) ? Verdict::accepted
                                                                              : Verdict::rejected;
    });
    state_.counts.evaluations += first.feasible;
    basis_.work += std::int64_t{first.index} * 64;
    state_.step += first.index;
    if (first.index == most) return;

    const std::int64_t step = state_.step++;
    tally(step);
    const RandomWords words = chain_.team.words(stream, step);
    const Proposal move = propose(step, words);
    if (move.flips == 1) {
      chain_.apply(basis_, move.leaving, move.entering);
    } else if (!try_flips(step, words, move.flips)) {
      return;
    }
    basis_.refresh_if_worn();
    state_.since_best = chain_.offer() ? 0 : state_.since_best + 1;
  }

  // Several flips are scored by making them, and the old subset comes back if they are rejected.
  AGGCAST_HOST_DEVICE bool try_flips(std::int64_t step, RandomWords words, int flips) {
    const SearchSpace& space = chain_.space;
    const int size = state_.size;
    const double before = score_(state_.rss, size);
    chain_.team.each(size, [&](int slot) { space.saved[slot] = space.members[slot]; });
    bool feasible = true;
    for (int flip = 0; flip < flips && feasible; ++flip) {
      const int term = term_of(philox(chain_.plan.stream, 1 + flip, step).a);
      const int slot = space.slots[term];
      feasible = slot != kNoMember ||
                 (state_.size < chain_.plan.max_size && basis_.gain_of_adding(term) >= 0);
      if (slot != kNoMember) {
        basis_.drop(slot);
      } else if (feasible) {
        basis_.add(term);
      }
    }
    if (!feasible) --state_.counts.evaluations;
    if (feasible && accepts(step, words.c, 1, 1, score_(state_.rss, state_.size) - before)) {
      ++state_.counts.accepted;
      return true;
    }
    basis_.assign(space.saved, size);
    return false;
  }

  Chain<Team, Gram>& chain_;
  Basis& basis_;
  ChainState& state_;
  bool samples_;
  SubsetScore score_;
  int flips_per_stage_;
  double temperature_ = 0;  // at the start of the stage, so never too low
};

}  // namespace aggcast::kernels
