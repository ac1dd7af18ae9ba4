// A total's history, as its rule makes it of the published parts.
#pragma once

#include <optional>
#include <vector>

#include "host/data/aggregation.hpp"

namespace aggcast {

/// The step into `row` as it is seen from the end of the data, from published parts.
RuleStep past_step(const Aggregation& aggregation, Row row, double total_before, Row first = 0);

struct Built {
  std::vector<double> levels;
  std::optional<Row> approximate_from;  ///< The first row after a gap that the rule cannot cross.
};

/// A series that nobody publishes. No value depends on later data. A chained index starts at 100,
/// and a chain of amounts at the sum of its parts.
Built build_total(const Aggregation& aggregation);

/// The total that a linked rule starts from at each link. With the published one, errors do not
/// build up from year to year.
enum class Links : std::uint8_t { published, rebuilt };

/// The published total, rebuilt. A chain starts from the published total, and again after a gap.
std::vector<double> rebuild_total(const Aggregation& aggregation, Links links);

/// How far the rule is from the published total: the size of its errors in one period's change,
/// over the size of those changes, from the row `first` on. Nothing if no change can be rebuilt.
std::optional<double> misfit(const Aggregation& aggregation, Row first);

}  // namespace aggcast
