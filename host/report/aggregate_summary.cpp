#include "host/report/aggregate_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/core/reserved_names.hpp"
#include "host/core/text.hpp"
#include "host/core/text_table.hpp"

namespace aggcast {
namespace {

constexpr int kMostTotals = 4, kMostParts = 15, kNameWidth = 40;
constexpr auto kLeft = TextTable::Align::left;

std::string two_digits(double size) {
  return size < 10 ? fmt::format("{:.2g}", size) : fmt::format("{:.0f}", size);
}

std::string errors_of(const RebuiltTotal& total) {
  if (total.errors.empty()) return "";
  const Calendar& calendar = total.question->target.panel.calendar;
  TextTable table({{"error of", kLeft}, {"mean"}, {"largest"}, {"in"}});
  for (const Closeness& errors : total.errors) {
    const char* unit = errors.is_percentage             ? ", %"
                       : is_growth_rate(errors.measure) ? ", points"
                                                        : "";
    table.add_row({name_of(errors.measure) + unit, two_digits(errors.sum / errors.periods),
                   two_digits(errors.largest),
                   errors.largest > 0 ? calendar.label(errors.worst) : ""});
  }
  return "\n" + table.text();
}

std::string contributions_of(const RebuiltTotal& total) {
  if (total.latest.empty()) return "";
  const Target& target = total.question->target;
  const std::vector<SignedSeries>& parts = target.aggregation.value().parts();
  std::vector<TextTable::Column> columns = {
      {"contributions in " + target.panel.calendar.label(total.last), kLeft}};
  for (const Split& split : total.latest) columns.push_back({name_of(split.measure)});
  TextTable table(columns);
  const auto add_row = [&](const std::string& name, const auto& value_in) {
    std::vector<std::string> cells = {shorten(name, kNameWidth)};
    for (const Split& split : total.latest) {
      const int decimals = split.measure == Measure::transformed ? 6 : 3;
      const double value = value_in(split);
      const bool shows_as_zero = std::abs(value) < std::pow(10, -decimals) / 2;
      cells.push_back(
          is_missing(value) ? "-" : fmt::format("{:.{}f}", shows_as_zero ? 0 : value, decimals));
    }
    table.add_row(std::move(cells));
  };

  std::vector<int> order(parts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](int part) { return std::abs(total.latest.back().parts[part]); });
  const int shown = count(parts) > kMostParts + 1 ? kMostParts : count(parts);
  for (const int part : std::span(order).first(shown)) {
    add_row(target.panel.name(parts[part].series),
            [&](const Split& split) { return split.parts[part]; });
  }
  if (shown < count(parts)) {
    add_row(fmt::format("({} others)", count(parts) - shown), [&](const Split& split) {
      double sum = 0;
      for (const int part : std::span(order).subspan(shown)) sum += split.parts[part];
      return sum;
    });
  }
  add_row(kResidual, [](const Split& split) { return split.total - split.explained; });
  add_row(total.question->name(), [](const Split& split) { return split.total; });
  return "\n" + table.text();
}

}  // namespace

std::string summarise(const AggregateRun& run) {
  std::vector<std::string> blocks;
  for (const RebuiltTotal& total :
       std::span(run.totals).first(std::min(count(run.totals), kMostTotals))) {
    const Aggregation& aggregation = total.question->target.aggregation.value();
    const Calendar& calendar = aggregation.panel().calendar;
    blocks.push_back(fmt::format(
        "{}: {} by the rule {}, in {} from {} to {}\n{}{}", total.question->name(),
        plural(count(aggregation.parts()), "component"), Aggregation::name_of(aggregation.rule()),
        plural(total.periods, "period"), calendar.label(total.first), calendar.label(total.last),
        errors_of(total), contributions_of(total)));
  }
  if (const int more = count(run.totals) - kMostTotals; more > 0) {
    blocks.push_back(fmt::format("aggregate.csv has {} besides.\n", plural(more, "other target")));
  }
  return join(blocks, "\n");
}

}  // namespace aggcast
