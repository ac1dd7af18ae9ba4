// What one grouped model asks for.
#pragma once

#include "host/strategies/strategy.hpp"
#include "kernels/api/cluster.hpp"

namespace aggcast {

enum class LevelRule : std::uint8_t { fc2, fc1, in_sample, out_of_sample, threshold, probability };

struct GroupingMethod {
  std::string label;  ///< Of the run's model that it is, or is a part of.
  const Strategy* base;
  kernels::ClusterRule tree;
  /// Equal for bases that give equal fits, and for rules that give equal trees.
  std::string base_key, tree_key;
  LevelRule rule;
  int past;
  std::optional<int> history;  ///< The origins that `threshold` learns from; nothing for all.

  /// The earliest origin that the forecast from `origin` learns from, or else that one itself.
  [[nodiscard]] Row first_learned(const Treatment& treatment, Row origin) const {
    if (rule != LevelRule::threshold) return origin;
    // Windows that are much shorter would decide the mean by their wild errors.
    constexpr int kPapersWindow = 40;
    const Row start = std::min(treatment.window.value_or(kPapersWindow), kPapersWindow) - 1 - past;
    return std::min(std::max({start, history ? origin - *history : 0, 0}), origin);
  }
};

}  // namespace aggcast
