// The earlier run's options, run again as its data are brought up to date.
#pragma once

#include <array>
#include <map>
#include <optional>

#include "host/evaluate/revisions/answers.hpp"
#include "host/evaluate/revisions/earlier_run.hpp"
#include "host/runtime/compute.hpp"

namespace aggcast {

inline constexpr std::array kCauses = {"revised_data", "new_data", "weights",
                                       "estimation",   "settings", "judgement"};
/// The first so many causes have a link each.
inline constexpr int kLinks = 4;

/// For the targets that share their old origin and their new one.
struct Chain {
  /// Each is null if nothing differs from the one before, or if it cannot be run.
  std::shared_ptr<const Answers> rerun;
  std::array<std::shared_ptr<const Answers>, kLinks> links;
};

struct ChainInputs {
  const Compute& compute;
  const EarlierRun& earlier;
  const Answers &before, &now;
  const PanelData& data;                      ///< Today's.
  const std::optional<WeightTable>& weights;  ///< Today's, as given.
};

/// By target, for those of both runs. A link that cannot be run gets a warning.
std::map<std::string, Chain> run_chains(const ChainInputs& inputs, Task& task,
                                        std::vector<std::string>& warnings);

}  // namespace aggcast
