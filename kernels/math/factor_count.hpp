// How many factors to take, given the share of the variance that each in turn explains.
#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/api/factors.hpp"

namespace aggcast::kernels {

class FactorCount {
 public:
  FactorCount() = default;
  FactorCount(const FactorRule& rule, int series, int rows)
      : rule_(rule),
        penalty_(penalty(rule.kind, series, rows)),
        // A criterion falls without bound as the last factor makes the fit exact.
        limit_(std::clamp(std::min(series, rows) - (penalty_ > 0 ? 1 : 0), 1, rule.most)) {}

  [[nodiscard]] bool wants_more() const { return seen_ < limit_; }
  [[nodiscard]] int best() const { return best_; }

  /// Takes the next factor's share, and says whether the factors so far are the best.
  bool add(double share) {
    ++seen_;
    unexplained_ -= share;
    if (rule_.kind == Kind::share && unexplained_ <= 1 - rule_.share + kRoundOff) limit_ = seen_;
    if (penalty_ > 0) {
      const double value = std::log(std::max(unexplained_, kRoundOff)) + seen_ * penalty_;
      if (value >= lowest_) return false;
      lowest_ = value;
    }
    best_ = seen_;
    return true;
  }

  /// Whether the rule might have taken more, had it been allowed to.
  [[nodiscard]] bool is_cut_short() const {
    if (rule_.kind == Kind::share) return unexplained_ > 1 - rule_.share + kRoundOff;
    return penalty_ > 0 && best_ == seen_;
  }

 private:
  using Kind = FactorRule::Kind;
  static constexpr double kRoundOff = 1e-12;

  // Bai and Ng's (2002), for each factor.
  static double penalty(Kind kind, double series, double rows) {
    const double smaller = std::min(series, rows), ratio = (series + rows) / (series * rows);
    if (smaller < 2) return 0;
    if (kind == Kind::ic1) return ratio * std::log(1 / ratio);
    if (kind == Kind::ic2) return ratio * std::log(smaller);
    return kind == Kind::ic3 ? std::log(smaller) / smaller : 0;
  }

  FactorRule rule_;
  double penalty_ = 0, unexplained_ = 1, lowest_ = HUGE_VAL;
  int limit_ = 0, seen_ = 0, best_ = 0;
};

}  // namespace aggcast::kernels
