#include "host/evaluate/revisions/answers.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "host/evaluate/contribution_table.hpp"

namespace aggcast {
namespace {

Line line_in(const Table& table, std::size_t row) {
  return {table.text(row, "target"), table.text(row, "measure"), table.text(row, "model"),
          table.text(row, "scenario")};
}

// For the rows after `since`, with the weights that are known at the origin.
std::optional<Contributions> published_contributions(const Question& question, Row since) {
  if (!question.target.aggregation) return std::nullopt;
  const Aggregation& aggregation = *question.target.aggregation;
  const PanelData& panel = question.target.panel;
  const Row origin = question.schedule.last;
  Contributions::History history{std::max(since - 2 * panel.calendar.periods_per_year(), 0)};
  for (Row row = history.first_row; row <= origin; ++row) {
    history.totals.push_back(panel.levels(question.target.series)[row]);
    history.parts.push_back(aggregation.parts_in(row));
  }
  return Contributions(aggregation, question.treatment.first_row(origin), origin, history);
}

std::map<std::string, Answer> outcomes_of(const Question& question, Measure measure, Row since,
                                          const std::optional<Contributions>& contributions) {
  const PanelData& panel = question.target.panel;
  std::map<std::string, Answer> outcomes;
  for (Row row = since + 1; row <= question.schedule.last; ++row) {
    const double total = LevelPath(panel, question.target.series, since, row - since)
                             .measure(measure, question.transform(), row - since);
    if (!std::isfinite(total)) continue;
    Answer& outcome = outcomes[panel.calendar.first_day(row).iso()] = {total};
    if (!contributions || !contributions->splits(measure, question.transform())) continue;
    const Split split(*contributions, question, measure, row, total);
    const std::vector<SignedSeries>& parts = question.target.aggregation.value().parts();
    for (int part = 0; part < count(parts); ++part) {
      outcome.parts[panel.name(parts[part].series)] += split.parts[part];
    }
  }
  return outcomes;
}

}  // namespace

bool Answer::is_split() const { return !parts.empty() && std::isfinite(part(kResidual)); }

double Answer::part(const std::string& series) const {
  if (series != kResidual) {
    const auto found = parts.find(series);
    return found == parts.end() ? 0 : found->second;
  }
  double left = total;
  for (const auto& [name, contribution] : parts) left -= contribution;
  return left;
}

Answers::Answers(const Table& forecasts, const Table& contributions) {
  for (std::size_t row = 0; row < forecasts.rows(); ++row) {
    const auto [place, is_new] = by_line_.try_emplace(line_in(forecasts, row));
    if (is_new) {
      lines_.push_back(place->first);
      origins_[place->first.target] =
          require_date("origin", forecasts.text(row, "origin")).first_day;
    }
    const double total = forecasts.number(row, "forecast");
    if (std::isfinite(total)) place->second[forecasts.text(row, "date")] = {total};
  }
  std::set<std::string> seen = {kResidual};
  for (std::size_t row = 0; row < contributions.rows(); ++row) {
    const std::string& series = contributions.text(row, "series");
    if (seen.insert(series).second) components_.push_back(series);
    const auto line = by_line_.find(line_in(contributions, row));
    if (line == by_line_.end() || series == kResidual) continue;
    const auto answer = line->second.find(contributions.text(row, "date"));
    if (answer == line->second.end()) continue;
    answer->second.parts[series] += contributions.number(row, "contribution");
  }
}

void Answers::add_outcomes(const Setup& setup, const Answers& earlier) {
  for (const Question& question : setup.questions) {
    const auto origin = earlier.origins_.find(question.name());
    if (origin == earlier.origins_.end()) continue;
    const Row since = std::max(setup.panel.calendar.row_of(origin->second), 0);
    if (since >= question.schedule.last) continue;
    const auto contributions = published_contributions(question, since);
    for (const Measure measure : question.measures) {
      by_line_[{question.name(), name_of(measure)}] =
          outcomes_of(question, measure, since, contributions);
    }
  }
}

const Answer* Answers::find(const Line& line, const std::string& date) const {
  for (const Line& each : {Line{line.target, line.measure}, line}) {
    const auto path = by_line_.find(each);
    if (path == by_line_.end()) continue;
    if (const auto found = path->second.find(date); found != path->second.end()) {
      return &found->second;
    }
  }
  return nullptr;
}

std::vector<std::string> Answers::dates(const Line& line) const {
  std::vector<std::string> found;
  if (!has(line)) return found;
  for (const auto& [date, answer] : by_line_.at(line)) found.push_back(date);
  return found;
}

Answers answers_in(std::span<const NamedTable> tables) {
  const auto named = [&](const char* name) {
    return std::ranges::find(tables, name, &NamedTable::name)->table;
  };
  return {named("forecasts"), named("contributions")};
}

}  // namespace aggcast
