// The figures of the page's sections. Each is `null` or empty if the run has none. A date is a row
// of the panel's calendar.
#pragma once

#include "host/data/contributions.hpp"
#include "host/report/html/json.hpp"
#include "host/report/html/page.hpp"
#include "host/report/html/slice.hpp"

namespace aggcast::html {

/// The target as published in `measure`, by row.
std::vector<double> published(const Question& question, Measure measure);
/// The significant digits that leave an error as large as `outcome`'s usual change four of its own.
int digits_for(std::span<const double> outcome);
/// A path for each model and scenario. Only the models in `banded` have their intervals.
Json forecasts(const Slice& rows, std::span<const std::string> banded, int digits);
Json revisions(const Slice& rows, const Calendar& calendar);

/// Labels, from the most accurate over all horizons. A model without a score is left out.
std::vector<std::string> ranking(const ScoreSheet& sheet, Loss loss);
Json scores(const Slice& rows, const ScoreSheet& sheet, const Marks& marks, Loss loss);
Json selections(std::span<const SelectionMap> maps, const Question& question);

/// The target and its components as published, with their weights. `budget` counts down the values
/// that may still be embedded.
Json data(const Question& question, int& budget);
/// Of the published periods, and of the forecasts in `rows`.
Json contributions(const Slice& rows, const Question& question, Measure measure,
                   const Contributions& history, Command command);

/// Each tree of the last origin, and the levels that models chose in it.
Json trees(const Slice& merges, const Slice& groups, const Calendar& calendar);

/// The options, inputs and version.
Json record(const ResultData& result);

/// The row of a date in a table.
inline Row row_of(const Calendar& calendar, const std::string& date) {
  return calendar.row_of(require_date("report", date).first_day);
}

}  // namespace aggcast::html
