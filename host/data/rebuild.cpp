#include "host/data/rebuild.hpp"

#include <cmath>

#include "host/core/numbers.hpp"

namespace aggcast {
namespace {

using Rule = Aggregation::Rule;

// Whether each period's total follows from that period's parts alone.
bool stands_alone(const Aggregation& aggregation) {
  return Aggregation::is_additive(aggregation.rule()) || aggregation.total_units() != Units::level;
}

std::vector<double> standing_alone(const Aggregation& aggregation) {
  const Row rows = aggregation.panel().rows;
  std::vector<double> levels;
  for (Row row = 0; row < rows; ++row) {
    if (!Aggregation::is_additive(aggregation.rule())) {
      levels.push_back(past_step(aggregation, row, kMissing).total(aggregation.parts_in(row)));
      continue;
    }
    const LinearForm form{aggregation.weights(0, rows - 1, row).values};
    levels.push_back(form.total(aggregation.parts_in(row)));
  }
  return levels;
}

// The total in `row`, measured from some rows' mean, which `mean_of` takes of a series.
template <class Mean>
double from_base(const Aggregation& aggregation, Row row, std::span<const double> totals,
                 Mean mean_of) {
  std::vector<double> relatives = aggregation.parts_in(row);
  for (int i = 0; i < count(relatives); ++i) {
    relatives[i] /= mean_of(aggregation.panel().levels(aggregation.parts()[i].series));
  }
  const LinearForm form{aggregation.weights(0, row, row).values};
  const double level = mean_of(totals) * form.total(relatives);
  return std::isfinite(level) ? level : kMissing;
}

double from_link(const Aggregation& aggregation, Row row, std::span<const double> totals) {
  const auto link = aggregation.link(row, row);
  if (!link) return kMissing;
  return from_base(aggregation, row, totals, [&](auto levels) { return link->mean(levels); });
}

// Where the link has a gap: from the rows of it that have a total, or else the last one before it.
double from_broken_link(const Aggregation& aggregation, Row row, std::span<const double> totals) {
  const auto link = aggregation.link(row, row);
  if (!link) return kMissing;
  std::vector<Row> known;
  for (Row each = link->last; each >= 0 && (each >= link->first || known.empty()); --each) {
    if (!is_missing(totals[each])) known.push_back(each);
  }
  if (known.empty()) return kMissing;
  return from_base(aggregation, row, totals, [&](auto levels) {
    double sum = 0;
    for (const Row each : known) sum += levels[each];
    return sum / count(known);
  });
}

double first_level(const Aggregation& aggregation, Row row) {
  if (!aggregation.panel().has_own_weights && aggregation.rule() != Rule::overlap) return 100;
  double sum = 0;
  for (const auto [series, sign] : aggregation.parts()) {
    const double level = aggregation.panel().levels(series)[row];
    if (!is_missing(level)) sum += sign * level;
  }
  return sum;
}

}  // namespace

RuleStep past_step(const Aggregation& aggregation, Row row, double total_before, Row first) {
  return aggregation.step(first, aggregation.panel().rows - 1, row, aggregation.parts_in(row - 1),
                          total_before);
}

Built build_total(const Aggregation& aggregation) {
  if (stands_alone(aggregation)) return {standing_alone(aggregation)};
  Built built{std::vector<double>(aggregation.panel().rows, kMissing)};
  std::vector<double>& levels = built.levels;
  std::optional<Row> last;
  for (Row row = 1; row < count(levels); ++row) {
    levels[row] = from_link(aggregation, row, levels);
    if (is_missing(levels[row])) {
      const Row before = last.value_or(row - 1);
      const double total = last ? levels[before] : first_level(aggregation, before);
      double level = aggregation.step(0, row, row, aggregation.parts_in(before), total)
                         .total(aggregation.parts_in(row));
      const bool is_exact = std::isfinite(level) && before == row - 1;
      if (!std::isfinite(level)) level = from_broken_link(aggregation, row, levels);
      if (is_missing(level)) continue;
      if (!is_exact && !built.approximate_from) built.approximate_from = row;
      levels[before] = total;
      levels[row] = level;
    }
    last = row;
  }
  return built;
}

std::vector<double> rebuild_total(const Aggregation& aggregation, Links links) {
  if (stands_alone(aggregation)) return standing_alone(aggregation);
  const auto published = aggregation.panel().levels(aggregation.total());
  std::vector<double> levels(published.size(), kMissing);
  for (Row row = 1; row < count(levels); ++row) {
    levels[row] = from_link(aggregation, row, links == Links::published ? published : levels);
    if (is_missing(levels[row])) {
      levels[row] = from_link(aggregation, row, links == Links::published ? levels : published);
    }
    if (!is_missing(levels[row])) continue;
    const double before = is_missing(levels[row - 1]) ? published[row - 1] : levels[row - 1];
    const double level = past_step(aggregation, row, before).total(aggregation.parts_in(row));
    if (std::isfinite(level)) levels[row] = level;
  }
  return levels;
}

std::optional<double> misfit(const Aggregation& aggregation, Row first) {
  const auto published = aggregation.panel().levels(aggregation.total());
  double errors = 0, changes = 0;
  for (Row row = first + 1; row < count(published); ++row) {
    const double before = published[row - 1];
    const double rebuilt =
        past_step(aggregation, row, before, first).total(aggregation.parts_in(row));
    const double unit = stands_alone(aggregation) ? 1 : before;
    const double error = (rebuilt - published[row]) / unit;
    const double change = (published[row] - before) / unit;
    if (!std::isfinite(error + change)) continue;
    errors += error * error;
    changes += change * change;
  }
  if (changes == 0) return std::nullopt;
  return std::sqrt(errors / changes);
}

}  // namespace aggcast
