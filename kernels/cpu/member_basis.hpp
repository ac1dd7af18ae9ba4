// A walk's regression, kept for its members alone.
//
// `SubsetBasis` updates every candidate at each move, so that a GPU's threads can score many
// proposals at once. One core scores only a few between moves, and does better to project each as
// it comes: O(members^2) for a proposal, and for a move also the copy of a Gram column.
//
// A member's *dual* is its column of the inverse factor, as there. An inverse loses digits to
// members that nearly repeat each other, so the walk then goes on with a `SubsetBasis`.
#pragma once

#include <cmath>
#include <type_traits>

#include "kernels/cpu/lane_loops.hpp"
#include "kernels/cpu/search_team.hpp"

namespace aggcast::kernels::cpu {

class MemberBasis {
 public:
  /// It outlasts a chain's slices. Rows of the basis past the last member hold zeros.
  struct Memory {
    explicit Memory(const SearchSpace& space)
        : rows(round_up(space.members_most, kLanes)),
          stride((space.duals + rows) | kLanes),  // odd in lanes, to spread over cache sets
          cells(space.members_most * stride),
          vectors(4 * std::ptrdiff_t{rows}) {}

    int rows;
    std::ptrdiff_t stride;
    Buffer cells;  ///< For each member, its dual and then its Gram column.
    Buffer vectors;
  };

  MemberBasis(CandidateGram& gram, const SearchSpace& space, ChainState& state, Memory& memory)
      : gram_(gram),
        space_(space),
        state_(state),
        cells_(memory.cells.data()),
        stride_(memory.stride),
        rows_(memory.rows),
        target_(memory.vectors.data()),
        coordinates_(target_ + rows_),
        turn_(coordinates_ + rows_),
        coefficients_(turn_ + rows_) {}

  /// It then sets `work` past any limit.
  [[nodiscard]] bool is_ill_conditioned() const { return work >= kGivenUp; }

  [[nodiscard]] double coefficient(int slot) const { return coefficients_[slot]; }

  double gain_of_adding(int term) {
    project(term);
    return gain_of<double>(left_cross_, left_length_);
  }
  [[nodiscard]] double loss_of_dropping(int slot) const {
    return coefficient(slot) * coefficient(slot) / dot(dual(slot), dual(slot));
  }
  double gain_in_place_of(int slot, int term) {
    project(term);
    const double along = dot(dual(slot), coordinates_),
                 scaled = along / dot(dual(slot), dual(slot));
    return gain_of<double>(left_cross_ + scaled * coefficient(slot), left_length_ + scaled * along);
  }

  /// With no members, at a chain's start.
  void clear() {
    std::fill_n(target_, rows_, 0.0);
    for (int slot = 0; slot < state_.size; ++slot) space_.slots[space_.members[slot]] = kNoMember;
    state_.size = state_.changes = 0;
    state_.rss = 1;
    projected_ = kNoMember;
  }

  /// The list is not the current one.
  void assign(const int* members, int size) {
    clear();
    for (int slot = 0; slot < size; ++slot) {
      project(members[slot]);
      if (left_length_ > kRebuildPivot) add(members[slot]);
    }
    state_.changes = 0;
  }

  void refresh_if_worn() {
    if (state_.changes < kChangesPerRebuild) return;
    std::copy_n(space_.members, state_.size, space_.saved);
    assign(space_.saved, state_.size);
  }

  void add(int term) {
    if (term != projected_) project(term);
    const int slot = state_.size;
    const double scale = 1 / std::sqrt(left_length_), along = left_cross_ * scale;
    if (slot % kLanes == 0) {
      for (int other = 0; other < slot; ++other) store(dual(other) + slot, Lanes{});
    }
    const int pack = slot / kLanes * kLanes;
    const Lanes unit = only_lane(slot % kLanes), row = unit * scale;
    double squares = 1;  // of the candidate's coefficients on the members, and its own
    with_packs(slot, [&](auto packs) {
      for (int other = 0; other < slot; ++other) {
        const double weight = dot(packs, dual(other), coordinates_);
        store(dual(other) + pack, load(dual(other) + pack) - weight * row);
        coefficients_[other] -= weight * (scale * along);
        squares += weight * weight;
      }
    });
    for (int i = 0; i < pack; i += kLanes) store(dual(slot) + i, Lanes{});
    store(dual(slot) + pack, row);
    store(target_ + pack, load(target_ + pack) + unit * along);
    coefficients_[slot] = scale * along;

    const auto products = gram_.column(term);
    double* const column = dual(slot) + rows_;
    for (int i = 0; i < space_.duals; i += kLanes) store(column + i, products(i));
    space_.members[slot] = term;
    space_.slots[term] = slot;
    state_.rss -= along * along;
    ++state_.size;
    finish_move();
    if (!(squares < kMostInflation * left_length_)) work = kGivenUp;
  }

  /// Reflects the member's own direction onto the last row, and takes that row away. The last
  /// member takes the slot.
  void drop(int slot) {
    const int last = state_.size - 1, pack = last / kLanes * kLanes;
    const Lanes unit = only_lane(last % kLanes);
    with_packs(state_.size, [&](auto packs) {
      const double* own = dual(slot);
      const double length = std::sqrt(dot(packs, own, own));
      const double scale = -1 / (length * (length + std::abs(own[last])));
      for (int i = 0; i < packs * kLanes; i += kLanes) store(turn_ + i, load(own + i));
      store(turn_ + pack, load(turn_ + pack) + unit * std::copysign(length, own[last]));
      // Returns what the last row would have held.
      const auto reflect = [&](double* column) {
        const double share = scale * dot(packs, column, turn_);
        const double gone = column[last] + share * turn_[last];
        for (int i = 0; i < packs * kLanes; i += kLanes) {
          const Lanes turned = multiply_add(broadcast(share), load(turn_ + i), load(column + i));
          store(column + i, i + kLanes < packs * kLanes ? turned : unit > 0 ? Lanes{} : turned);
        }
        return gone;
      };
      const double along = reflect(target_);
      for (int other = 0; other <= last; ++other)
        coefficients_[other] -= reflect(dual(other)) * along;
      state_.rss += along * along;
    });
    for (int i = 0; i <= pack; i += kLanes) store(dual(slot) + i, load(dual(last) + i));
    for (int i = rows_; i < rows_ + space_.duals; i += kLanes) {
      store(dual(slot) + i, load(dual(last) + i));
    }
    coefficients_[slot] = coefficients_[last];
    space_.slots[space_.members[last]] = slot;
    space_.slots[space_.members[slot]] = kNoMember;
    space_.members[slot] = space_.members[last];
    state_.size = last;
    finish_move();
  }

  std::int64_t work = 0;  ///< About the multiply-adds so far.

 private:
  static constexpr int kChangesPerRebuild = 512;
  static constexpr double kMostInflation = 1e6;
  static constexpr std::int64_t kGivenUp = INT64_MAX / 2;

  static Lanes only_lane(int lane) {
    const Lanes lanes = CoreTeam::gather([](int each) { return 1.0 * each; });
    return lanes == broadcast(lane) ? broadcast(1) : Lanes{};
  }

  // Calls `work(packs)` with the packs that hold `rows`, as a constant if they are few.
  template <class Work>
  [[gnu::always_inline]] static std::invoke_result_t<Work, int> with_packs(int rows,
                                                                           const Work& work) {
    switch ((rows + kLanes - 1) / kLanes) {
      case 1: return work(std::integral_constant<int, 1>());
      case 2: return work(std::integral_constant<int, 2>());
      case 3: return work(std::integral_constant<int, 3>());
      case 4: return work(std::integral_constant<int, 4>());
      default: return work((rows + kLanes - 1) / kLanes);
    }
  }

  template <class Packs>
  static double dot(Packs packs, const double* left, const double* right) {
    Lanes sum{};
    for (int i = 0; i < packs * kLanes; i += kLanes) {
      sum = multiply_add(load(left + i), load(right + i), sum);
    }
    return sum_by_halves(sum);
  }
  [[nodiscard]] double dot(const double* left, const double* right) const {
    return with_packs(state_.size, [&](auto packs) { return dot(packs, left, right); });
  }

  [[nodiscard]] double* dual(int slot) const { return cells_ + slot * stride_; }

  // A candidate's coordinates are the duals, weighted by its products with the members.
  void project(int term) {
    const int size = state_.size;
    Lanes squares{}, shared{};
    const auto project_packs = [&](auto packs, int first) {
      std::array<Lanes, packs> even{}, odd{};  // two sums hide the multiply-add's latency
      const std::ptrdiff_t product = rows_ + term - first;
      const auto add_to = [&](auto& sums, const double* cells) {
        const Lanes weight = broadcast(cells[product]);
        for (int pack = 0; pack < packs; ++pack) {
          sums[pack] = multiply_add(weight, load(cells + pack * kLanes), sums[pack]);
        }
      };
      const double* cells = cells_ + first;
      for (int slot = 1; slot < size; slot += 2, cells += 2 * stride_) {
        add_to(even, cells);
        add_to(odd, cells + stride_);
      }
      if (size % 2 != 0) add_to(even, cells);
      for (int pack = 0, i = first; pack < packs; ++pack, i += kLanes) {
        const Lanes sum = even[pack] + odd[pack];
        store(coordinates_ + i, sum);
        squares = multiply_add(sum, sum, squares);
        shared = multiply_add(sum, load(target_ + i), shared);
      }
    };
    with_packs(size, [&]<class Packs>(Packs packs) {
      if constexpr (std::is_same_v<Packs, int>) {
        CoreTeam::each_group(size, project_packs);
      } else {
        project_packs(packs, 0);
      }
    });
    projected_ = term;
    left_length_ = space_.lengths[term] - sum_by_halves(squares);
    left_cross_ = space_.cross[term] - sum_by_halves(shared);
    work += std::int64_t{size} * size;
  }

  void finish_move() {
    projected_ = kNoMember;
    ++state_.changes;
    work += std::int64_t{state_.size} * state_.size + space_.duals;
  }

  CandidateGram& gram_;
  const SearchSpace& space_;
  ChainState& state_;
  double* cells_;
  std::ptrdiff_t stride_;
  int rows_;
  double *target_, *coordinates_, *turn_, *coefficients_;
  int projected_ = kNoMember;  // whose coordinates are held, with what the members leave of it
  double left_length_ = 0, left_cross_ = 0;
};

}  // namespace aggcast::kernels::cpu
