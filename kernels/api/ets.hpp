// Exponential smoothing by maximum likelihood, on the CPU only. See docs/ets.md.
#pragma once

#include <cstdint>

#include "kernels/api/common.hpp"

namespace aggcast::kernels {

inline constexpr int kEtsForms = 30, kLongestCycle = 12;

enum class EtsPart : std::int32_t { none, additive, multiplicative };

struct EtsForm {
  EtsPart error = EtsPart::additive, trend = EtsPart::none, season = EtsPart::none;
  bool damped = false;
};

/// The forms are numbered by error (A, M), then season (N, A, M), then trend (N, A, Ad, M, Md).
constexpr EtsForm ets_form(int number) {
  const auto part = [](int i) {
    return i == 0 ? EtsPart::none : (i == 1 ? EtsPart::additive : EtsPart::multiplicative);
  };
  const int trend = number % 5;
  return {.error = part(1 + number / 15),
          .trend = part((trend + 1) / 2),
          .season = part(number / 5 % 3),
          .damped = trend == 2 || trend == 4};
}

/// Those that a form lacks are ignored.
struct EtsParameters {
  double alpha = 0, beta = 0, gamma = 0, phi = 1;
  double level = 0, slope = 0;         ///< Before the first row.
  double seasons[kLongestCycle] = {};  ///< Those of the first rows, in order.
};

/// Consecutive values, of which the first and the last are present and not all are equal.
struct EtsSeries {
  const double* values = nullptr;  ///< NaN is a gap.
  std::int32_t rows = 0;
  /// Bit i asks for form i. A multiplicative part needs positive values, and a season needs two
  /// values for each period of the cycle.
  std::uint32_t forms = 0;
};

struct EtsBatch {
  const EtsSeries* series = nullptr;
  std::int64_t count = 0;
  std::int32_t cycle = 1;  ///< Periods in a year.
  /// A descent that has not converged after this many evaluations of the likelihood is given up.
  std::int32_t most_evaluations = 200;
  Monitor monitor;  ///< Counts series.
};

/// The form with the least AICc among those that converged.
struct EtsFit {
  std::int32_t form = -1;       ///< -1 if none did.
  std::uint32_t converged = 0;  ///< A bit for each form.
  std::int32_t evaluations = 0;
  bool exact = false;  ///< Its errors are round-off, so its likelihood has no meaning.
  double log_likelihood = 0;
  EtsParameters parameters;
};

struct EtsResult {
  EtsFit* fits = nullptr;  ///< One for each series.
};

}  // namespace aggcast::kernels
