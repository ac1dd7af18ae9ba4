#include "host/evaluate/treatment_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "host/core/table_builder.hpp"
#include "host/core/text.hpp"
#include "host/data/exclusion.hpp"
#include "host/data/outliers.hpp"

namespace aggcast {
namespace {

using Kind = TreatedSeries::Change::Kind;
using RowsByName = std::map<std::string, std::vector<Row>>;

std::string dates_of(const Calendar& calendar, const std::vector<Row>& rows) {
  std::vector<std::string> runs;
  for (int first = 0, last = 0; first < count(rows); first = ++last) {
    while (last + 1 < count(rows) && rows[last + 1] == rows[last] + 1) ++last;
    runs.push_back(calendar.label(rows[first]) +
                   (last > first ? " to " + calendar.label(rows[last]) : ""));
  }
  // The latest matter most to a forecast.
  std::ranges::reverse(runs);
  return enumerate(runs, 3);
}

// The targets come first.
std::string list(const Setup& setup, const RowsByName& rows) {
  std::vector<std::string> targets, others;
  for (const auto& [name, own] : rows) {
    const bool is_target = std::ranges::count(setup.questions, name, &Question::name) > 0;
    const std::string dates = own.empty() ? "" : " (" + dates_of(setup.panel.calendar, own) + ")";
    (is_target ? targets : others).push_back(fmt::format("\"{}\"{}", name, dates));
  }
  append(targets, others);
  return enumerate(targets, 3);
}

RowsByName logged(const Setup& setup, const TreatmentLog& log, Kind wanted) {
  RowsByName rows;
  for (const auto& [key, origins] : log.origins) {
    const auto& [name, kind, date] = key;
    if (kind != wanted) continue;
    std::vector<Row>& own = rows[name];
    if (date) own.push_back(setup.panel.calendar.row_of(*date));
  }
  return rows;
}

// Of the targets whose variance they would double.
RowsByName outliers_left_in(const Setup& setup) {
  RowsByName rows;
  const Treatment& treatment = setup.treatment;
  for (const Question& question : setup.questions) {
    const SeriesId series = question.target.series;
    const RowSpan seen{treatment.first_row(question.schedule.first), question.schedule.last};
    std::vector<Row> found;
    double squares = 0;
    for (const Outlier& outlier : find_outliers(setup.panel, series)) {
      if (seen.holds(outlier.row) && !touches(treatment.excluded, outlier.row, outlier.row) &&
          std::ranges::count(setup.panel.series[series].breaks, outlier.row) == 0) {
        found.push_back(outlier.row);
        squares += outlier.distance * outlier.distance;
      }
    }
    // Normal values have a variance of about half their squared interquartile range.
    if (squares > (seen.last - treatment.first_row(seen.last) + 1) / 2.0)
      rows[question.name()] = found;
  }
  return rows;
}

}  // namespace

Table treatments_table(const TreatmentLog& log) {
  using enum Table::Kind;
  TableBuilder table({{"series", text},
                      {"treatment", text},
                      {"date", date},
                      {"first_origin", date},
                      {"last_origin", date}});
  constexpr std::array kNames = {"fill", "break", "outlier", "seasonality"};
  for (const auto& [key, origins] : log.origins) {
    const auto& [name, kind, day] = key;
    if (kind == TreatedSeries::Change::Kind::too_short_for_seasons) continue;
    table.add_row(name, kNames[static_cast<int>(kind)], day ? day->iso() : "", origins.first.iso(),
                  origins.second.iso());
  }
  return std::move(table).finish();
}

std::vector<std::string> treatment_warnings(const Setup& setup, const TreatmentLog& log) {
  std::vector<std::string> warnings;
  const auto warn_of = [&](const RowsByName& rows, fmt::format_string<std::string> message) {
    if (!rows.empty()) warnings.push_back(fmt::format(message, list(setup, rows)));
  };
  warn_of(logged(setup, log, Kind::fill), "missing values are filled in {}.");
  warn_of(logged(setup, log, Kind::outlier),
          "models see typical values in place of the outliers of {}.");
  warn_of(logged(setup, log, Kind::too_short_for_seasons),
          "these series are not seasonally adjusted where the window has under two years of "
          "them: {}.");
  if (!setup.treatment.adjusts_outliers && setup.panel.calendar.is_dated()) {
    warn_of(outliers_left_in(setup),
            "outliers may distort the estimates for {}.\n"
            "--outliers adjust replaces them, and --exclude FROM:TO leaves a period out.");
  }
  return warnings;
}

}  // namespace aggcast
