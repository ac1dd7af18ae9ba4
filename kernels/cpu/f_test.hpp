// F tests of `restrictions`, stated by the ratio of the unrestricted RSS to the restricted one.
// `df` is what the unrestricted model leaves of the rows.
#pragma once

#include <cmath>
#include <vector>

namespace aggcast::kernels::cpu {

/// The continued fraction of the incomplete beta function (DLMF 8.17.22), by Lentz's method.
inline double beta_fraction(double a, double b, double x) {
  constexpr int kMostTerms = 100000;
  double numerators = HUGE_VAL, denominators = 1, value = 1;
  const auto take = [&](double term) {
    numerators = 1 + term / numerators;
    denominators = 1 / (1 + term * denominators);
    value *= numerators * denominators;
    return numerators * denominators;
  };
  for (int m = 0; m < kMostTerms; ++m) {
    take(-(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)));
    const double change = take((m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2)));
    if (std::abs(change - 1) < 1e-14) break;
  }
  return value;
}

/// As a logarithm, since an outlier can take a p-value below the range of a double.
inline double log_p_of_f(double ratio, int restrictions, int df) {
  if (ratio >= 1) return 0;
  const auto log_gamma = [](double x) {
    int sign = 0;
    return lgamma_r(x, &sign);  // `std::lgamma` writes to a global
  };
  const double a = df / 2.0, b = restrictions / 2.0;
  const double front =
      a * std::log(ratio) + b * std::log1p(-ratio) + log_gamma(a + b) - log_gamma(a) - log_gamma(b);
  if (ratio < (a + 1) / (a + b + 2)) return front + std::log(beta_fraction(a, b, ratio) / a);
  return std::log1p(-std::exp(front) * beta_fraction(b, a, 1 - ratio) / b);
}

/// Tests at one level. It remembers how far each critical value is known, so few need a p-value.
class FTests {
 public:
  explicit FTests(double level) : log_level_(std::log(level)) {}

  bool rejects(double ratio, int restrictions, int df) {
    if (df >= std::ssize(known_)) known_.resize(df + 1);
    if (restrictions >= std::ssize(known_[df])) known_[df].resize(restrictions + 1);
    Bracket& bracket = known_[df][restrictions];
    if (ratio >= bracket.accepted) return false;
    if (ratio <= bracket.rejected) return true;
    const bool rejected = log_p_of_f(ratio, restrictions, df) < log_level_;
    (rejected ? bracket.rejected : bracket.accepted) = ratio;
    return rejected;
  }

 private:
  struct Bracket {
    double rejected = 0, accepted = 1;
  };

  double log_level_;
  std::vector<std::vector<Bracket>> known_;
};

}  // namespace aggcast::kernels::cpu
