// What the transform `auto` means for one series, window by window.
#pragma once

#include "host/data/panel_data.hpp"
#include "host/data/unit_roots.hpp"
#include "host/plan/treatment.hpp"

namespace aggcast {

class TransformChoice {
 public:
  /// `panel` must outlive this.
  TransformChoice(const PanelData& panel, SeriesId series, Treatment treatment);

  [[nodiscard]] Transform at(Row origin) const;
  /// Whether no level at all is 0 or less.
  [[nodiscard]] bool is_positive() const { return is_positive_; }

 private:
  std::span<const double> levels_;
  int per_year_;
  Treatment treatment_;
  UnitRootTests tests_;
  bool is_positive_;
};

}  // namespace aggcast
