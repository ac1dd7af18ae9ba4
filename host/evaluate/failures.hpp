// Explains every empty forecast, with one warning for each model and cause.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "host/evaluate/outcomes.hpp"

namespace aggcast {

class Failures {
 public:
  explicit Failures(const Setup& setup) : setup_(setup), by_model_(setup.models.size()) {}

  void add(const Outcome& outcome);

  /// @throws InputError for a model that has no forecast at all.
  /// That error repeats the run's `earlier` warnings, which may explain it.
  [[nodiscard]] std::vector<std::string> warnings(std::span<const std::string> earlier) const;

 private:
  struct Cause {
    std::string text;
    std::string first_detail, last_detail;  // at the first and last origin
    std::set<Row> origins;
  };
  struct ModelFailures {
    std::vector<Cause> causes;  // in order of appearance
    std::int64_t forecasts = 0, made = 0;
  };

  static void note(ModelFailures& failures, const Fault& fault, Row origin);
  [[nodiscard]] std::string describe(const Cause& cause) const;

  const Setup& setup_;
  std::vector<ModelFailures> by_model_;
};

}  // namespace aggcast
