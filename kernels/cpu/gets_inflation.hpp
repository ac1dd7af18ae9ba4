// By how much a search inflates the squared t statistics of candidates that do not matter.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

namespace aggcast::kernels::cpu {

struct Inflation {
  double of_terms = 1, of_impulses = 1;
};

class SearchBias {
 public:
  SearchBias(double level, bool impulses)
      : cutoff_(root(0, 40, [&](double c) { return std::erfc(c / std::numbers::sqrt2) - level; })),
        consistency_(impulses ? std::max(1 - excess(cutoff_) / (1 - level), 1e-6) : 1) {}

  /// For a search of `candidates` terms, where the kept ones leave `df` degrees of freedom.
  [[nodiscard]] Inflation inflation(int candidates, int df) const {
    // The terms that pass by chance explain more than their share, and fewer pass once that counts.
    const double per_df = static_cast<double>(candidates) / df;
    const double chance = root(1, 1 + per_df, [&](double factor) {
      return 1 + per_df * excess(cutoff_ * std::sqrt(factor)) - factor;
    });
    // Each kind also lifts the other, but less. The square roots were chosen by simulation.
    return {chance / std::sqrt(consistency_), std::sqrt(chance) / consistency_};
  }

 private:
  // The mean of z^2 - 1 where a standard normal has |z| > c, and of 0 elsewhere.
  static double excess(double c) {
    return c * std::exp(-c * c / 2) * std::numbers::sqrt2 * std::numbers::inv_sqrtpi;
  }

  // Of a function that is positive at `low` and negative at `high`.
  static double root(double low, double high, const auto& function) {
    for (int step = 0; step < 48; ++step) {
      const double middle = (low + high) / 2;
      (function(middle) > 0 ? low : high) = middle;
    }
    return low;
  }

  double cutoff_;
  /// The variance of a standard normal within the cutoff (Johansen and Nielsen, 2009).
  double consistency_;
};

}  // namespace aggcast::kernels::cpu
