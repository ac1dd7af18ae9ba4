// The command `aggregate`, from its set-up to its tables.
#pragma once

#include <string>
#include <vector>

#include "host/evaluate/contribution_table.hpp"

namespace aggcast {

/// The absolute errors of a rebuilt total in one measure.
struct Closeness {
  void add(Row row, double error);

  Measure measure;
  bool is_percentage = false;  ///< Of the published level.
  int periods = 0;
  double largest = 0, sum = 0;
  Row worst = 0;
};

struct RebuiltTotal {
  const Question* question;
  Row first = 0, last = 0;
  int periods = 0;
  std::vector<Closeness> errors;  ///< None for a total that is not published.
  std::vector<Split> latest;      ///< In the last period, for each measure that it has.
};

struct AggregateRun {
  std::vector<NamedTable> tables;
  std::vector<RebuiltTotal> totals;
  std::vector<std::string> warnings;
};

/// What the parts added in each published period. It refers to `aggregation`.
Contributions published_contributions(const Aggregation& aggregation);

/// The result refers to `setup`.
/// @throws InputError for a target that has no components, or can be rebuilt in no period.
AggregateRun run_aggregation(const Setup& setup);

}  // namespace aggcast
