// The data of one origin, with each distinct group of some trees as one more series.
#pragma once

#include "host/strategies/grouping/tree.hpp"

namespace aggcast {

class GroupPanel {
 public:
  GroupPanel(const Basket& basket, std::span<const Tree> trees);
  GroupPanel(const GroupPanel&) = delete;
  GroupPanel& operator=(const GroupPanel&) = delete;

  /// The run's series keep their places and rows. Only the window and two rows before have values.
  [[nodiscard]] const PanelData& panel() const { return panel_; }
  /// A group of one is the component itself. The others' order does not depend on the trees.
  [[nodiscard]] SeriesId series_of(const std::vector<int>& parts) const;
  /// In the total, on the scale on which the rule adds up.
  [[nodiscard]] double weight(SeriesId series) const { return weights_[series]; }

  /// The run's target, for a model that takes the groups one by one.
  [[nodiscard]] Target target() const;
  /// The total of these series, for a system, which forecasts its parts together.
  [[nodiscard]] Target target_of_level(std::span<const SeriesId> groups) const;

 private:
  void add_group(const std::vector<int>& parts);
  [[nodiscard]] Target bare_target(SeriesId total) const;

  const Basket& basket_;
  Row start_;
  PanelData panel_;
  std::map<std::vector<int>, SeriesId> groups_;
  // By series
  std::vector<double> weights_;
  std::vector<Transform> transforms_, tested_;
  std::vector<bool> automatic_;
};

}  // namespace aggcast
