// Holds a forecast to moves of a size that its series has made (docs/strategies.md, `limit`).
#pragma once

#include <vector>

#include "host/data/measure.hpp"
#include "host/plan/treatment.hpp"

namespace aggcast {

class MoveLimit {
 public:
  /// `panel` must outlive this.
  MoveLimit(const PanelData& panel, SeriesId series, const Treatment& treatment, Row origin,
            double limit);

  /// The path's levels at steps 1 to `steps` once they are held back, or none if none has to be.
  [[nodiscard]] std::vector<double> held_back(const LevelPath& path, int steps) const;

 private:
  [[nodiscard]] bool are_comparable(Row earlier, Row later) const;
  /// Over so many periods, or NaN. It stops at the first move that reaches `enough`.
  [[nodiscard]] double largest_move(int periods, double enough) const;
  [[nodiscard]] double allowed_move(int step) const;

  std::span<const double> levels_;
  std::span<const Row> breaks_;
  std::vector<RowSpan> excluded_;
  Row first_, origin_;
  double limit_, growth_ = 1;  // a period's, over the last year
};

}  // namespace aggcast
