// A target's components at one origin, with the weights that its groups have throughout the window.
#pragma once

#include "host/data/exclusion.hpp"
#include "host/strategies/strategy.hpp"

namespace aggcast {

struct Basket {
  Basket(const Target& of, const Treatment& treatment, Row at);

  [[nodiscard]] SeriesId series(int part) const { return target.aggregation->parts()[part].series; }
  /// A level on the scale on which the rule adds up.
  [[nodiscard]] double additive(double level) const {
    return form.in_logs ? std::log(level) : level;
  }

  const Target& target;
  Row first, origin;
  Excluded excluded;
  LinearForm form;             ///< For the period after the origin.
  std::vector<int> members;    ///< The parts whose weight is not 0, ascending.
  bool is_published = true;    ///< Whether the total and those all have a value at the origin.
  std::optional<Fault> fault;  ///< If the weights are not known.
};

}  // namespace aggcast
