// What one set-up says of each date, in a form that can be subtracted from another's.
#pragma once

#include <compare>
#include <map>
#include <string>
#include <vector>

#include "host/core/reserved_names.hpp"
#include "host/core/table_builder.hpp"
#include "host/evaluate/setup.hpp"

namespace aggcast {

/// One path of forecasts.
struct Line {
  [[nodiscard]] Line base() const { return {target, measure, model, kBaseScenario}; }
  friend std::strong_ordering operator<=>(const Line&, const Line&) = default;

  std::string target, measure, model, scenario;
};

struct Answer {
  /// Whether it has a contribution for each of its components.
  [[nodiscard]] bool is_split() const;
  /// A component's contribution, 0 for one that it lacks, or what they leave as `kResidual`.
  [[nodiscard]] double part(const std::string& series) const;

  double total = 0;
  std::map<std::string, double> parts;
};

/// Dates read `2020-03-01`.
class Answers {
 public:
  /// From tables like forecasts.csv and contributions.csv.
  Answers(const Table& forecasts, const Table& contributions);

  /// Adds what was published after each target's origin in `earlier`, up to its own.
  void add_outcomes(const Setup& setup, const Answers& earlier);

  /// The outcome or else the forecast; null if there is neither.
  [[nodiscard]] const Answer* find(const Line& line, const std::string& date) const;
  /// Those that have a forecast, ascending.
  [[nodiscard]] std::vector<std::string> dates(const Line& line) const;
  /// In the tables' order.
  [[nodiscard]] const std::vector<Line>& lines() const { return lines_; }
  [[nodiscard]] bool has(const Line& line) const { return by_line_.contains(line); }
  /// By target.
  [[nodiscard]] const std::map<std::string, Date>& origins() const { return origins_; }
  /// The components of all lines, in the tables' order.
  [[nodiscard]] const std::vector<std::string>& components() const { return components_; }

 private:
  std::map<Line, std::map<std::string, Answer>> by_line_;  // outcomes have no model or scenario
  std::vector<Line> lines_;
  std::map<std::string, Date> origins_;
  std::vector<std::string> components_;
};

/// Those of a forecast's tables.
Answers answers_in(std::span<const NamedTable> tables);

}  // namespace aggcast
