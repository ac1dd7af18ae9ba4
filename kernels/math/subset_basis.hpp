// A subset's regression, kept up to date as members enter and leave.
//
// It holds each column's coordinates in an orthonormal basis of the members. A member enters by one
// Gram-Schmidt step and leaves by one Householder reflection, each in O(members x columns). What is
// left of each candidate then scores an add or a drop in O(1), and a swap in O(members).
//
// A member's *dual* column is its row of the inverse factor: the direction that it alone adds. It
// transforms as any other column does, and what is "left" of it is minus its element of the inverse
// Gram matrix's diagonal, and minus its coefficient.
#pragma once

#include <cmath>

#include "kernels/math/search_space.hpp"

namespace aggcast::kernels {

template <class Team, class Gram>
class SubsetBasis {
 public:
  using Pack = typename Team::Pack;

  AGGCAST_HOST_DEVICE SubsetBasis(Team& team, Gram& gram, const SearchSpace& space,
                                  ChainState& state, int terms)
      : team_(team), gram_(gram), space_(space), state_(state), terms_(terms) {}

  [[nodiscard]] AGGCAST_HOST_DEVICE double coefficient(int slot) const {
    return -space_.left_cross[space_.duals + slot];
  }

  /// Each is negative if the move is infeasible.
  [[nodiscard]] AGGCAST_HOST_DEVICE double gain_of_adding(int term) const {
    return gain_of<double>(space_.left_cross[term], space_.left_lengths[term]);
  }
  [[nodiscard]] AGGCAST_HOST_DEVICE double loss_of_dropping(int slot) const {
    return coefficient(slot) * coefficient(slot) * own_length(slot);
  }
  /// The gain of adding `term` once `slot` has been dropped.
  [[nodiscard]] AGGCAST_HOST_DEVICE double gain_in_place_of(int slot, int term) const {
    const double *dual = column(space_.duals + slot), *cells = column(term);
    double along = 0;
    for (int row = 0; row < state_.size; ++row) along += dual[row * kTile] * cells[row * kTile];
    const double scaled = along * own_length(slot);
    return gain_of<double>(space_.left_cross[term] + scaled * coefficient(slot),
                           space_.left_lengths[term] + scaled * along);
  }

  AGGCAST_HOST_DEVICE BestGain best_to_add() {
    return team_.best(space_.duals, [&](int i) {
      return gain_of(Team::load(space_.left_cross + i), Team::load(space_.left_lengths + i));
    });
  }
  AGGCAST_HOST_DEVICE BestGain best_in_place_of(int slot) {
    work += std::int64_t{terms_} * state_.size;
    const double length = own_length(slot), weight = coefficient(slot);
    return team_.best(space_.duals, [&](int i) {
      Pack along{};
      combine<1>(column(space_.duals + slot), kTile, i, &along);
      const Pack scaled = along * length;
      return gain_of<Pack>(Team::load(space_.left_cross + i) + scaled * weight,
                           Team::load(space_.left_lengths + i) + scaled * along);
    });
  }

  AGGCAST_HOST_DEVICE void clear() {
    team_.each(terms_, [&](int term) { space_.slots[term] = kNoMember; });
    team_.each_pack(0, space_.width, [&](int i) {
      Team::store(space_.left_lengths + i, Team::load(space_.lengths + i));
      Team::store(space_.left_cross + i, Team::load(space_.cross + i));
      for (int row = 0; i >= space_.duals && row < space_.members_most; ++row) {
        Team::store(column(i) + row * kTile, Pack{});
      }
    });
    state_.size = state_.changes = 0;
    state_.rss = 1;
  }

  /// Factorises afresh. The list ends at `kNoMember` or `most`, and is not the current one.
  AGGCAST_HOST_DEVICE void assign(const int* members, int most,
                                  double least_pivot = kRebuildPivot) {
    clear();
    for (int slot = 0; slot < most && members[slot] != kNoMember; ++slot) {
      if (space_.left_lengths[members[slot]] > least_pivot) add(members[slot]);
    }
    state_.changes = 0;
  }

  /// Between moves: rebuilds from the Gram matrix before rounding errors can compound.
  AGGCAST_HOST_DEVICE void refresh_if_worn() {
    if (state_.changes < kChangesPerRebuild) return;
    team_.each(state_.size, [&](int slot) { space_.saved[slot] = space_.members[slot]; });
    assign(space_.saved, state_.size);
  }

  AGGCAST_HOST_DEVICE void add(int term) {
    const int slot = state_.size, dual = space_.duals + slot;
    const double pivot = sqrt(space_.left_lengths[term]), scale = 1 / pivot;
    const double along = space_.left_cross[term] * scale;
    const auto products = gram_.column(term);
    team_.each_group(dual + 1, [&](auto group, int first) {
      constexpr int kPacks = decltype(group)::value;
      Pack known[kPacks];
      for (int pack = 0, i = first; pack < kPacks; ++pack, i += Team::kPack) {
        known[pack] = i < space_.duals ? -products(i) : Pack{};
      }
      combine<kPacks>(column(term), kTile, first, known);
      for (int pack = 0, i = first; pack < kPacks; ++pack, i += Team::kPack) {
        const Pack row = known[pack] * -scale;
        double *length = space_.left_lengths + i, *cross = space_.left_cross + i;
        Team::store(column(i) + slot * kTile, row);
        Team::store(length, Team::fused(-row, row, Team::load(length)));
        Team::store(cross, Team::fused(row, Team::splat(-along), Team::load(cross)));
      }
    });
    // The new direction should be orthogonal to the old members. If it is not, errors have grown.
    bool drifted = false;
    for (int other = 0; other < slot; ++other) {
      drifted |= fabs(column(space_.members[other])[slot * kTile]) * pivot > kDrift;
    }
    team_.once([&] {
      column(dual)[slot * kTile] = scale;
      space_.left_lengths[dual] = -scale * scale;
      space_.left_cross[dual] = -scale * along;
      space_.target[slot] = along;
      space_.members[slot] = term;
      space_.slots[term] = slot;
    });
    ++state_.size;
    state_.rss -= along * along;
    state_.changes += drifted ? kChangesPerRebuild : 1;
    work += std::int64_t{terms_} * (slot + gram_.column_work);
  }

  /// The last member takes the slot.
  AGGCAST_HOST_DEVICE void drop(int slot) {
    const int last = state_.size - 1;
    reflect_onto_last_row(slot);
    const int from = space_.duals + last, to = space_.duals + slot;
    team_.each(last + 1, [&](int row) {
      column(to)[row * kTile] = column(from)[row * kTile];
      column(from)[row * kTile] = 0;
    });
    team_.once([&] {
      space_.left_lengths[to] = space_.left_lengths[from];
      space_.left_cross[to] = space_.left_cross[from];
      space_.left_lengths[from] = space_.left_cross[from] = 0;
      space_.slots[space_.members[last]] = slot;
      space_.slots[space_.members[slot]] = kNoMember;
      space_.members[slot] = space_.members[last];
    });
    state_.size = last;
    state_.rss = 1;
    for (int row = 0; row < last; ++row) state_.rss -= space_.target[row] * space_.target[row];
    ++state_.changes;
    work += std::int64_t{terms_} * 4 * (last + 1);
  }

  std::int64_t work = 0;  ///< About the multiply-adds so far.

 private:
  static constexpr int kTile = Team::kTile, kChangesPerRebuild = 256;
  static constexpr double kDrift = 2e-14;

  /// Its coordinates are `kTile` apart.
  [[nodiscard]] AGGCAST_HOST_DEVICE double* column(int index) const {
    const auto place = static_cast<unsigned>(index);
    return space_.basis + std::int64_t{place / kTile} * kTile * space_.members_most + place % kTile;
  }

  /// The squared length that the other members leave of this one.
  [[nodiscard]] AGGCAST_HOST_DEVICE double own_length(int slot) const {
    return -1 / space_.left_lengths[space_.duals + slot];
  }

  /// Adds to `sums` the products of `weights` with the coordinates of the columns from `first` on.
  template <int Packs>
  AGGCAST_HOST_DEVICE void combine(const double* weights, int stride, int first, Pack* sums) const {
    const double* cells = column(first);
    const int rows = state_.size, next = kTile * space_.members_most;
    for (int row = 0; row < rows; ++row, cells += kTile) {
      const Pack weight = Team::splat(weights[row * stride]);
      for (int pack = 0; pack < Packs; ++pack) {
        sums[pack] = Team::fused(weight, Team::load(cells + pack * next), sums[pack]);
      }
    }
  }

  // Turns the basis so that its last row is the member's own direction, and sums what the other
  // rows leave of each column anew, so that no error is carried over in those sums.
  AGGCAST_HOST_DEVICE void reflect_onto_last_row(int slot) {
    const int last = state_.size - 1;
    double *direction = space_.direction, *target = space_.target;
    const double* dual = column(space_.duals + slot);
    const double length = sqrt(own_length(slot)), end = dual[last * kTile] * length;
    const double sign = end < 0 ? -1 : 1, scale = -1 / (1 + fabs(end));
    const double target_share = scale * (coefficient(slot) * length + sign * target[last]);
    team_.each(last + 1, [&](int row) {
      direction[row] = dual[row * kTile] * length + (row == last ? sign : 0);
      if (row < last) target[row] += target_share * direction[row];
    });
    team_.each_group(space_.duals + last + 1, [=, this](auto group, int first) {
      constexpr int kPacks = decltype(group)::value;
      Pack shares[kPacks]{}, lengths[kPacks], cross[kPacks];
      combine<kPacks>(direction, 1, first, shares);
      for (int pack = 0, i = first; pack < kPacks; ++pack, i += Team::kPack) {
        shares[pack] *= scale;
        lengths[pack] = Team::load(space_.lengths + i);
        cross[pack] = Team::load(space_.cross + i);
      }
      double* cells = column(first);
      const int next = kTile * space_.members_most;
      for (int row = 0; row < last; ++row, cells += kTile) {
        const Pack turn = Team::splat(direction[row]), along = Team::splat(target[row]);
        Pack turned[kPacks];
        for (int pack = 0; pack < kPacks; ++pack) {
          turned[pack] = Team::fused(turn, shares[pack], Team::load(cells + pack * next));
          lengths[pack] = Team::fused(-turned[pack], turned[pack], lengths[pack]);
          cross[pack] = Team::fused(-turned[pack], along, cross[pack]);
        }
        for (int pack = 0; pack < kPacks; ++pack) Team::store(cells + pack * next, turned[pack]);
      }
      for (int pack = 0, i = first; pack < kPacks; ++pack, i += Team::kPack) {
        Team::store(space_.left_lengths + i, lengths[pack]);
        Team::store(space_.left_cross + i, cross[pack]);
      }
    });
  }

  Team& team_;
  Gram& gram_;
  const SearchSpace& space_;
  ChainState& state_;
  int terms_;
};

}  // namespace aggcast::kernels
