// The keys `factors` and `max_factors`, which `factor`, `pls` and `ali` share.
#pragma once

#include "host/models/model.hpp"

namespace aggcast {

class FactorChoice {
 public:
  static std::vector<Key> keys(std::string usual, int most);

  /// `most` is that of `keys`.
  FactorChoice(const KeyValues& keys, int most);

  [[nodiscard]] const kernels::FactorRule& rule() const { return rule_; }
  [[nodiscard]] bool is_fixed() const { return rule_.kind == kernels::FactorRule::Kind::number; }

  /// How many principal components of so many series the choice needs.
  [[nodiscard]] int to_compute(int series) const;
  /// Given the eigenvalues of the components that exist.
  int choose(std::span<const double> eigenvalues, int series, int rows, FitSlots& out) const;
  void note_limit(FitSlots& out) const;

 private:
  std::string text_;
  kernels::FactorRule rule_;
};

}  // namespace aggcast
