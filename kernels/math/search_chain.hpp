// What the three random searches share: a current subset, the best ones so far, and the descent.
#pragma once

#include "kernels/math/subset_basis.hpp"
#include "kernels/math/subset_score.hpp"

namespace aggcast::kernels {

template <class Team, class Gram>
struct Chain {
  /// The space's `lengths` and `cross` are set, and 0 from the last term on.
  AGGCAST_HOST_DEVICE Chain(Team& threads, Gram& products, const SearchSpace& memory,
                            ChainState& scalars, const SearchProblem& fit,
                            const SearchSettings& common, const SearchChain& own)
      : team(threads),
        gram(products),
        space(memory),
        state(scalars),
        problem(fit),
        settings(common),
        plan(own),
        criterion(SubsetScore::criterion(fit, own)),
        basis(threads, products, memory, scalars, fit.terms),
        ranking(threads, memory, common.ranks) {}

  AGGCAST_HOST_DEVICE void start() {
    state.started = true;
    basis.clear();
    ranking.clear();
    if (settings.method == SearchMethod::mc3) {
      team.each(problem.terms, [&](int j) { space.inclusion[j] = space.mean_coefficients[j] = 0; });
    }
    state.done = problem.floor >= 1 || plan.max_size == 0 || criterion.candidates == 0;
    if (state.done || settings.method != SearchMethod::genetic) offer();
  }

  /// Returns whether the current subset is a new best.
  AGGCAST_HOST_DEVICE bool offer() {
    return ranking.offer(criterion(state.rss, state.size), space.members, state.size);
  }

  /// Makes the best single move while one lowers the criterion. Swaps cost the most to score, so
  /// they wait until no add or drop helps.
  AGGCAST_HOST_DEVICE void descend() {
    for (double lowest = HUGE_VAL;;) {
      basis.refresh_if_worn();
      // Rounding near an exact fit could otherwise lead in a circle.
      const double value = criterion(state.rss, state.size);
      if (!(value < lowest)) return;
      lowest = value;
      offer();
      Move move = best_flip();
      if (!move.helps()) move = best_swap();
      if (!move.helps()) return;
      apply(basis, move.leaving, move.entering);
    }
  }

  AGGCAST_HOST_DEVICE void polish_best() {
    basis.assign(ranking.members(ranking.best()), space.members_most);
    descend();
  }

  /// Either may be `kNoMember`.
  template <class Basis>
  AGGCAST_HOST_DEVICE void apply(Basis& to, int leaving_slot, int entering_term) {
    if (leaving_slot != kNoMember) to.drop(leaving_slot);
    if (entering_term != kNoMember) to.add(entering_term);
    ++state.counts.accepted;
  }

  Team& team;
  Gram& gram;
  const SearchSpace& space;
  ChainState& state;
  const SearchProblem& problem;
  const SearchSettings& settings;
  const SearchChain& plan;
  const SubsetScore criterion;
  SubsetBasis<Team, Gram> basis;
  Ranking<Team> ranking;

 private:
  struct Move {
    double change = 0;
    int leaving = kNoMember, entering = kNoMember;

    [[nodiscard]] AGGCAST_HOST_DEVICE bool helps() const { return change < -kCriterionTie; }
  };

  [[nodiscard]] AGGCAST_HOST_DEVICE double change_of(double rss) const {
    return criterion.weight * log(criterion.misfit(rss) / criterion.misfit(state.rss));
  }

  AGGCAST_HOST_DEVICE Move best_flip() {
    Move move;
    if (state.size < plan.max_size) {
      const BestGain best = basis.best_to_add();
      state.counts.evaluations += best.feasible;
      if (best.feasible > 0) {
        move = {change_of(state.rss - best.gain) + criterion.price(state.size), kNoMember,
                best.index};
      }
    }
    if (state.size == 0) return move;
    int cheapest = 0;
    for (int slot = 1; slot < state.size; ++slot) {
      if (basis.loss_of_dropping(slot) < basis.loss_of_dropping(cheapest)) cheapest = slot;
    }
    state.counts.evaluations += state.size;
    const double change =
        change_of(state.rss + basis.loss_of_dropping(cheapest)) - criterion.price(state.size - 1);
    return change < move.change ? Move{change, cheapest} : move;
  }

  AGGCAST_HOST_DEVICE Move best_swap() {
    Move move;
    double most = 0;
    for (int slot = 0; slot < state.size; ++slot) {
      const BestGain best = basis.best_in_place_of(slot);
      state.counts.evaluations += best.feasible > 0 ? best.feasible - 1 : 0;  // less the member
      const double gain = best.gain - basis.loss_of_dropping(slot);
      if (gain <= most || best.index == space.members[slot]) continue;
      most = gain;
      move = {0, slot, best.index};
    }
    move.change = change_of(state.rss - most);
    return move;
  }
};

}  // namespace aggcast::kernels
