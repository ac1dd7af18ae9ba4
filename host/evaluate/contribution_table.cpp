#include "host/evaluate/contribution_table.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/core/reserved_names.hpp"
#include "host/core/text.hpp"

namespace aggcast {
namespace {

Contributions::History history_around(const PanelData& panel, const Paths& total,
                                      std::span<const Paths* const> parts, Row origin, int steps) {
  const LevelPath totals = total.around(panel, origin);
  Contributions::History history{origin - totals.history()};
  for (int step = -totals.history(); step <= steps; ++step) {
    history.totals.push_back(totals.level(step));
  }
  history.parts.resize(history.totals.size());
  for (const Paths* part : parts) {
    const LevelPath path = part->around(panel, origin);
    for (int step = -path.history(); step <= steps; ++step) {
      history.parts[step + path.history()].push_back(path.level(step));
    }
  }
  return history;
}

// The last period up to the origin that the total and each part lack, if any.
std::set<std::string> gaps_in(const Contributions::History& history, const Question& question,
                              Row origin) {
  const PanelData& panel = question.target.panel;
  std::set<std::string> gaps;
  const auto add_last = [&](SeriesId series, const auto& value_at) {
    for (Row row = origin; row >= std::max(history.first_row, 0); --row) {
      if (!is_missing(value_at(row - history.first_row))) continue;
      gaps.insert(fmt::format("{} ({})", panel.name(series), panel.calendar.label(row)));
      return;
    }
  };
  add_last(question.target.series, [&](int at) { return history.totals[at]; });
  const std::vector<SignedSeries>& parts = question.target.aggregation.value().parts();
  for (int part = 0; part < count(parts); ++part) {
    add_last(parts[part].series, [&](int at) { return history.parts[at][part]; });
  }
  return gaps;
}

}  // namespace

Split::Split(const Contributions& contributions, const Question& question, Measure unit, Row period,
             double measured_total)
    : measure(unit), row(period), total(measured_total) {
  for (int part = 0; part < count(question.target.aggregation.value().parts()); ++part) {
    const double value = contributions.of(part, measure, question.transform(), row);
    explained += parts.emplace_back(std::isfinite(value) ? value : kMissing);
  }
}

using enum Table::Kind;

ContributionTable::ContributionTable(const Setup& setup)
    : setup_(setup),
      table_({{"model", text},
              {"origin", date},
              {"horizon", integer},
              {"date", date},
              {"series", text},
              {"contribution", number},
              {"target", text},
              {"measure", text}}) {}

void ContributionTable::add(const Outcome& outcome) {
  const Question& question = outcome.question;
  const Schedule& schedule = question.schedule;
  for (int model = 0; model < count(setup_.models); ++model) {
    const std::vector<const Paths*> parts = outcome.component_paths(model);
    int cell = 0;
    for (Row origin = schedule.first; origin <= schedule.last && !parts.empty(); ++origin) {
      const Contributions::History history =
          history_around(setup_.panel, outcome.paths(model), parts, origin, schedule.steps.back());
      const Contributions contributions(question.target.aggregation.value(),
                                        question.treatment.first_row(origin), origin, history);
      if (!contributions.splits(outcome.measure, question.transform())) return;
      for (const int step : schedule.steps) {
        const Split split(contributions, question, outcome.measure, origin + step,
                          outcome.forecasts[model][cell++]);
        add(question, split, setup_.models[model].label,
            setup_.panel.calendar.first_day(origin).iso(), step);
        if (is_missing(split.total) || !is_missing(split.explained)) continue;
        Unsplit& unsplit = unsplit_[question.name()];
        unsplit.measures.emplace(name_of(outcome.measure));
        unsplit.gaps.merge(gaps_in(history, question, origin));
      }
    }
  }
}

void ContributionTable::add(const Question& question, const Split& split, const std::string& model,
                            const std::string& origin, double horizon) {
  const std::string day = setup_.panel.calendar.first_day(split.row).iso();
  const auto add_row = [&](std::string_view series, double value) {
    table_.add_row(model, origin, horizon, day, series, value, question.name(),
                   name_of(split.measure));
  };
  const std::vector<SignedSeries>& parts = question.target.aggregation.value().parts();
  for (int part = 0; part < count(parts); ++part) {
    add_row(setup_.panel.name(parts[part].series), split.parts[part]);
  }
  add_row(kResidual, split.total - split.explained);
}

std::vector<std::string> ContributionTable::warnings() const {
  const auto listed = [](const std::set<std::string>& names) {
    return enumerate(std::vector(names.begin(), names.end()), 5);
  };
  std::vector<std::string> warnings;
  warnings.reserve(unsplit_.size());
  for (const auto& [target, unsplit] : unsplit_) {
    warnings.push_back(fmt::format(
        "some contributions to \"{}\" are empty in {}, since {}.", target, listed(unsplit.measures),
        unsplit.gaps.empty()
            ? "a weight, a link or a component's forecast is missing, or a level has the wrong sign"
            : "they span a gap in " + listed(unsplit.gaps)));
  }
  return warnings;
}

Table ContributionTable::finish() {
  if (setup_.command == Command::forecast) table_.add_constant_column("scenario", kBaseScenario);
  return std::move(table_).finish();
}

}  // namespace aggcast
