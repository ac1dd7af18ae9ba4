#include "host/evaluate/scores.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

namespace aggcast {
namespace {

struct Sums {
  void add(double value) {
    ++n;
    plain += value;
    absolute += std::abs(value);
    squares += value * value;
  }

  int n = 0;
  double plain = 0, absolute = 0, squares = 0;
};

double ratio(double numerator, double denominator) {
  const double value = numerator / denominator;
  return std::isfinite(value) && denominator > 0 ? value : kMissing;
}

// `rows` are those to score. The ratios take every row that the benchmark has too.
Score score_model(const Contest& contest, int model, int k, std::span<const int> rows, Loss loss) {
  const int benchmark = contest.entrants[model].benchmark;
  Sums all, ours, theirs;
  for (const int row : rows) {
    if (const double value = contest.value(model, k, row); !is_missing(value)) all.add(value);
  }
  for (const int row : contest.shared_rows(std::array{model, benchmark}, k)) {
    ours.add(contest.value(model, k, row));
    theirs.add(contest.value(benchmark, k, row));
  }
  if (!contest.has_errors) {
    return {.n = all.n,
            .mean_loss = ratio(all.plain, all.n),
            .relative = ratio(ours.plain, theirs.plain)};
  }
  const auto total = loss == Loss::squared ? &Sums::squares : &Sums::absolute;
  return {.n = all.n,
          .rmse = std::sqrt(ratio(all.squares, all.n)),
          .mae = ratio(all.absolute, all.n),
          .bias = ratio(all.plain, all.n),
          .mean_loss = ratio(all.*total, all.n),
          .relative = ratio(ours.*total, theirs.*total),
          .relative_rmse = std::sqrt(ratio(ours.squares, theirs.squares)),
          .intervals = score_intervals(contest, model, k, rows)};
}

// The errors of the parts, weighted, with none offsetting another (Cobb, 2017).
double cumulative_error(std::span<const ComponentOutcome> components, int cell, int origin) {
  double sum = components.empty() ? kMissing : 0;
  for (const ComponentOutcome& part : components) {
    if (part.weights[origin] == 0) continue;
    sum += std::abs(part.multipliers[origin] * (part.actual[cell] - part.forecast[cell]));
  }
  return sum;
}

Contest contest_of(const Setup& setup, const Outcome& outcome) {
  const Schedule& schedule = outcome.question.schedule;
  Contest contest{.target = outcome.question.name(),
                  .measure = name_of(outcome.measure),
                  .rows = schedule.origins(),
                  .horizons = schedule.steps};
  const std::size_t horizons = schedule.steps.size();
  for (int model = 0; model < count(setup.models); ++model) {
    const Grid& forecast = outcome.forecasts[model];
    std::vector<double> errors;
    errors.reserve(forecast.size());
    for (std::size_t k = 0; k < horizons; ++k) {
      for (std::size_t cell = k; cell < forecast.size(); cell += horizons) {
        errors.push_back(outcome.actual[cell] - forecast[cell]);
      }
    }
    contest.entrants.push_back({.label = setup.models[model].label,
                                .benchmark = setup.models[model].benchmark,
                                .values = std::move(errors)});
  }
  return contest;
}

}  // namespace

ScoreSheet score(const Setup& setup, const Outcome& outcome, const Bands& bands) {
  ScoreSheet sheet{&outcome.question, outcome.measure, contest_of(setup, outcome)};
  enter_intervals(outcome, bands, sheet.contest);
  const Contest& contest = sheet.contest;
  const int horizons = count(contest.horizons);
  for (int model = 0; model < contest.models(); ++model) {
    const std::vector<ComponentOutcome> components = outcome.components(model);
    std::vector<Score>& scores = sheet.scores.emplace_back();
    for (int k = 0; k < horizons; ++k) {
      const std::vector<int> origins = contest.shared_rows({&model, 1}, k);
      Sums parts;
      for (const int origin : origins) {
        const double cumulative = cumulative_error(components, origin * horizons + k, origin);
        if (!is_missing(cumulative)) parts.add(cumulative);
      }
      scores.push_back(score_model(contest, model, k, origins, setup.loss));
      scores.back().cum_rmsfe = std::sqrt(ratio(parts.squares, parts.n));
    }
  }
  return sheet;
}

Scores score(const Contest& contest, Loss loss) {
  Scores scores(contest.models());
  for (int k = 0; k < count(contest.horizons); ++k) {
    const std::vector<int> rows = contest.shared_rows(contest.present(contest.everyone(), k), k);
    for (int model = 0; model < contest.models(); ++model) {
      scores[model].push_back(score_model(contest, model, k, rows, loss));
    }
  }
  return scores;
}

TableBuilder start_scores_table(std::initializer_list<TableBuilder::Heading> more) {
  using enum Table::Kind;
  std::vector<TableBuilder::Heading> headings = {
      {"model", text},       {"horizon", integer}, {"n", integer},       {"rmse", number},
      {"mae", number},       {"bias", number},     {"relative", number}, {"relative_rmse", number},
      {"cum_rmsfe", number}, {"target", text},     {"measure", text},    {"benchmark", text}};
  headings.insert(headings.end(), more);
  return TableBuilder(headings);
}

Table scores_table(std::span<const ScoreSheet> sheets) {
  TableBuilder table = start_scores_table({});
  IntervalScoreColumns intervals;
  for (const ScoreSheet& sheet : sheets) {
    for_each_score(sheet.contest, sheet.scores, [&](const Score& score, const auto&... cells) {
      table.add_row(cells...);
      intervals.add(score.intervals);
    });
  }
  intervals.write_to(table);
  return std::move(table).finish();
}

std::vector<int> dominant_places(std::span<const double> losses) {
  // Among 60 normal errors, the three largest make a quarter of the squares.
  constexpr int kFewestErrors = 60, kMostDates = 3;
  constexpr double kDominantShare = 2.0 / 3;
  const auto is_loss = [](double loss) { return loss >= 0; };
  if (count(losses) < kFewestErrors || !std::ranges::all_of(losses, is_loss)) return {};
  std::vector<int> places(losses.size());
  std::iota(places.begin(), places.end(), 0);
  std::ranges::partial_sort(places, places.begin() + kMostDates, std::greater(),
                            [&](int place) { return losses[place]; });
  const double total = std::reduce(losses.begin(), losses.end());
  double sum = 0;
  for (int taken = 1; taken <= kMostDates; ++taken) {
    sum += losses[places[taken - 1]];
    if (sum <= kDominantShare * total) continue;
    places.resize(taken);
    std::ranges::sort(places);
    return places;
  }
  return {};
}

std::vector<Row> dominant_dates(const Setup& setup, const Outcome& outcome) {
  const Schedule& schedule = outcome.question.schedule;
  const Grid& forecast = outcome.forecasts[setup.models[0].benchmark];
  std::vector<double> losses;
  std::vector<Row> dates;
  for_each_cell(schedule, [&](int cell, Row origin, int step) {
    const double error = std::abs(outcome.actual[cell] - forecast[cell]);
    if (step != schedule.steps[0] || is_missing(error)) return;
    losses.push_back(setup.loss == Loss::squared ? error * error : error);
    dates.push_back(origin + step);
  });
  std::vector<Row> dominant = dominant_places(losses);
  for (Row& place : dominant) place = dates[place];
  return dominant;
}

}  // namespace aggcast
