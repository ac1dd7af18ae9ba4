#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/report/html/sections.hpp"

namespace aggcast::html {
namespace {

// Summed over the components.
Json causes_of(const Slice& revisions, const Calendar& calendar) {
  std::vector<Json> causes;
  for (const auto& [cause, of_cause] : revisions.split("cause")) {
    std::vector<int> dates;
    std::vector<double> changes;
    for (const auto& [date, by_series] : of_cause.split("date")) {
      const std::vector<double> parts = by_series.numbers("change");
      dates.push_back(row_of(calendar, date));
      changes.push_back(std::accumulate(parts.begin(), parts.end(), 0.0));
    }
    causes.push_back(Json::object({{"cause", cause},
                                   {"dates", Json::list(dates)},
                                   {"changes", Json::numbers(changes, kShownDigits)}}));
  }
  return causes;
}

}  // namespace

std::vector<double> published(const Question& question, Measure measure) {
  const Target& target = question.target;
  std::vector<double> values(target.panel.rows, kMissing);
  if (is_growth_rate(measure) && !has_growth(target.panel, target.series)) return values;
  if (measure == Measure::horizon_mean) measure = Measure::transformed;
  for (Row row = 0; row < count(values); ++row) {
    values[row] =
        LevelPath(target.panel, target.series, row, 0).measure(measure, question.transform(), 0);
  }
  return values;
}

int digits_for(std::span<const double> outcome) {
  constexpr int kOwnDigits = 4, kMostDigits = 15;
  double largest = 0, changes = 0, periods = 0;
  for (int row = 1; row < count(outcome); ++row) {
    const double change = std::abs(outcome[row] - outcome[row - 1]);
    if (!std::isfinite(change)) continue;
    largest = std::max(largest, std::abs(outcome[row]));
    changes += change;
    ++periods;
  }
  if (changes == 0) return kMostDigits;
  const double digits = kOwnDigits + std::ceil(std::log10(largest * periods / changes));
  return static_cast<int>(std::clamp<double>(digits, kShownDigits, kMostDigits));
}

Json forecasts(const Slice& rows, std::span<const std::string> banded, int digits) {
  std::vector<Json> paths;
  for (const auto& [model, of_model] : rows.split("model")) {
    for (const auto& [scenario, path] : of_model.split("scenario")) {
      std::vector<Json> bands;
      for (const std::string& level : path.suffixes("lower_")) {
        if (std::ranges::count(banded, model) == 0) break;
        bands.push_back(
            Json::object({{"level", level},
                          {"lower", Json::numbers(path.numbers("lower_" + level), digits)},
                          {"upper", Json::numbers(path.numbers("upper_" + level), digits)}}));
      }
      paths.push_back(Json::object({{"model", model},
                                    {"scenario", scenario},
                                    {"values", Json::numbers(path.numbers("forecast"), digits)},
                                    {"bands", bands}}));
    }
  }
  return paths;
}

Json revisions(const Slice& rows, const Calendar& calendar) {
  std::vector<Json> paths;
  for (const auto& [model, of_model] : rows.split("model")) {
    for (const auto& [scenario, path] : of_model.split("scenario")) {
      paths.push_back(Json::object(
          {{"model", model}, {"scenario", scenario}, {"causes", causes_of(path, calendar)}}));
    }
  }
  return paths;
}

}  // namespace aggcast::html
