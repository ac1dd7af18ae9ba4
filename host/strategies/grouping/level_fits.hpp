// One base model's forecasts and past errors at the levels of some trees, at one origin.
#pragma once

#include "host/plan/stage.hpp"
#include "host/strategies/grouping/group_panel.hpp"

namespace aggcast {

/// What is wanted of one tree.
struct LevelNeeds {
  int steps = 0;                         ///< 0: nothing at all.
  int in_sample = 0, out_of_sample = 0;  ///< Periods of past errors.
  bool every_level = false;              ///< Otherwise level 0 and `level` alone.
  int level = 0;
};

/// The total's errors one step ahead, on the scale on which the rule adds up.
struct LevelErrors {
  int periods = 0;
  std::vector<double> values;  ///< By level, then back from the origin. NaN where there is none.
};

struct TreeFits {
  /// A group's forecast, which holds for some levels. A system has another at each level.
  struct Fit {
    int group, first_level, last_level;
  };

  std::vector<Fit> fits;
  std::vector<double> contributions;  ///< To the total; by fit, then by step.
  std::map<int, Fault> faults;        ///< By fit, the first that it has.
  LevelErrors in_sample, out_of_sample;
  bool lacks_residuals = false;  ///< A model that was asked for them gave none.
};

struct LevelFits {
  int steps = 0;
  /// By part: its forecast at level 0, with the levels that it builds on.
  std::vector<Paths> parts;
  std::vector<TreeFits> trees;
};

/// Fits each distinct group once, or for a system each distinct level. `needs` are by tree.
LevelFits fit_levels(const Strategy& base, const Basket& basket, const GroupPanel& groups,
                     std::span<const Tree> trees, std::span<const LevelNeeds> needs,
                     const Treatment& treatment, Stage& stage, Task& task);

}  // namespace aggcast
