// Trees and their fits as bytes (host/core/pack.hpp). Checkpoints hold them, so the order is a
// format.
#pragma once

#include "host/plan/packing.hpp"
#include "host/strategies/grouping/level_fits.hpp"

namespace aggcast {

template <>
inline constexpr bool kIsPlain<kernels::Merge> = true;
template <>
inline constexpr bool kIsPlain<TreeFits::Fit> = true;

void transfer(auto& archive, Tree::Group& group) {
  archive(group.parts, group.first_level, group.last_level);
}
void transfer(auto& archive, Tree& tree) {
  archive(tree.by, tree.groups, tree.merges, tree.fault);
  if (tree.fault) return;
  const int top = count(tree.merges);
  archive.require(count(tree.groups) == 2 * top + 1 && tree.by >= kernels::Dissimilarity::pearson &&
                  tree.by <= kernels::Dissimilarity::bayes);
  for (const kernels::Merge& merge : tree.merges) {
    archive.require(is_within(merge.left, 0, 2 * top) && is_within(merge.right, 0, 2 * top));
  }
  for (const auto& [parts, first, last] : tree.groups) {
    archive.require(!parts.empty() && is_within(first, 0, last) && last <= top);
  }
}
void transfer(auto& archive, LevelErrors& errors) { archive(errors.periods, errors.values); }
void transfer(auto& archive, TreeFits& fits) {
  archive(fits.fits, fits.contributions, fits.faults, fits.in_sample, fits.out_of_sample,
          fits.lacks_residuals);
}

inline void transfer(Packer& out, LevelFits& fits) {
  out(fits.steps, fits.trees, count(fits.parts));
  for (const Paths& part : fits.parts) {
    out(part.variable(), part.schedule().first);
    part.pack(part.schedule().first, out);
  }
}

inline void transfer(Unpacker& in, LevelFits& fits) {
  in(fits.steps, fits.trees);
  constexpr int kMostSteps = 1 << 16;
  Unpacker::require(is_within(fits.steps, 1, kMostSteps));
  for (const TreeFits& tree : fits.trees) {
    Unpacker::require(tree.contributions.size() == tree.fits.size() * fits.steps);
  }
  std::vector<std::vector<Chosen>> no_selections;
  for (int left = in.take<int>(); left > 0; --left) {
    const auto variable = in.take<Variable>();
    const Row origin = in.take<Row>();
    Unpacker::require(is_within(origin, 0, kLargestPacked));
    fits.parts.emplace_back(variable, Schedule{origin, origin, {fits.steps}}.with_every_step())
        .unpack(origin, in, no_selections);
    Unpacker::require(no_selections.empty());
  }
}

/// These check what was unpacked against the origin's own basket. @throws UnfitRecord.
inline void require_fit(const Tree& tree, const Basket& basket) {
  if (tree.fault) return;
  Unpacker::require(!basket.fault && tree.levels() == count(basket.members));
  for (const Tree::Group& group : tree.groups) {
    for (const int part : group.parts)
      Unpacker::require(is_within(part, 0, count(basket.form.multipliers) - 1));
  }
}

inline void require_fit(const LevelFits& fits, std::span<const Tree> trees, const Basket& basket) {
  Unpacker::require(fits.trees.size() == trees.size() &&
                    fits.parts.size() == basket.form.multipliers.size());
  for (int part = 0; part < count(fits.parts); ++part) {
    Unpacker::require(fits.parts[part].variable().series == basket.series(part) &&
                      fits.parts[part].schedule().first == basket.origin);
  }
  for (std::size_t index = 0; index < trees.size(); ++index) {
    const TreeFits& own = fits.trees[index];
    const int levels = trees[index].levels();
    for (const auto [group, first, last] : own.fits) {
      Unpacker::require(is_within(group, 0, count(trees[index].groups) - 1) &&
                        is_within(first, 0, last) && last < levels);
    }
    for (const LevelErrors* errors : {&own.in_sample, &own.out_of_sample}) {
      Unpacker::require(count(errors->values) == std::int64_t{levels} * errors->periods);
    }
  }
}

}  // namespace aggcast
