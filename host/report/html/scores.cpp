#include <algorithm>
#include <cmath>

#include "host/report/html/sections.hpp"

namespace aggcast::html {
namespace {

// So that rounding them again gives what the summary prints.
constexpr int kScoreDigits = 9;

// A value, how often it repeats, and so on. What is selected seldom changes.
Json run_lengths(std::span<const int> values) {
  std::vector<int> runs;
  for (const int value : values) {
    if (runs.empty() || runs[runs.size() - 2] != value) runs.insert(runs.end(), {value, 0});
    ++runs.back();
  }
  return Json::list(runs);
}

}  // namespace

// Ratios are on shared origins, so a model gains nothing by failing at the hard ones. Their
// benchmarks' sizes put all ratios on one scale.
std::vector<std::string> ranking(const ScoreSheet& sheet, Loss loss) {
  const Contest& contest = sheet.contest;
  const ScoreUnit unit(contest, loss);
  const std::vector<Score>& first = sheet.scores[contest.entrants[0].benchmark];
  std::vector<std::pair<double, int>> means;
  for (int model = 0; model < contest.models(); ++model) {
    const std::vector<Score>& benchmark = sheet.scores[contest.entrants[model].benchmark];
    double logs = 0, horizons = 0;
    for (int k = 0; k < count(contest.horizons); ++k) {
      const double ratio =
          sheet.scores[model][k].*unit.ratio * (benchmark[k].*unit.size / first[k].*unit.size);
      if (is_missing(ratio)) continue;
      logs += std::log(ratio);
      ++horizons;
    }
    if (!is_missing(logs / horizons)) means.emplace_back(logs / horizons, model);
  }
  std::ranges::sort(means);
  std::vector<std::string> labels;
  labels.reserve(means.size());
  for (const auto& [mean, model] : means) labels.push_back(contest.entrants[model].label);
  return labels;
}

Json scores(const Slice& rows, const ScoreSheet& sheet, const Marks& marks, Loss loss) {
  const Contest& contest = sheet.contest;
  const ScoreUnit unit(contest, loss);
  std::vector<Json> models;
  for (int model = 0; model < contest.models(); ++model) {
    std::vector<double> sizes, ratios;
    std::vector<Json> errors, marked, coverage;
    for (int k = 0; k < count(contest.horizons); ++k) {
      const Score& score = sheet.scores[model][k];
      sizes.push_back(score.*unit.size);
      ratios.push_back(score.*unit.ratio);
      errors.emplace_back(score.n);
      marked.emplace_back(marks.at(model, k));
    }
    const Slice own = rows.where("model", contest.entrants[model].label);
    for (const std::string& level : own.suffixes("coverage_")) {
      coverage.push_back(Json::object(
          {{"level", level},
           {"shares", Json::numbers(own.numbers("coverage_" + level), kShownDigits)}}));
    }
    models.push_back(Json::object({{"size", Json::numbers(sizes, kScoreDigits)},
                                   {"ratio", Json::numbers(ratios, kScoreDigits)},
                                   {"bias", Json::numbers(own.numbers("bias"), kShownDigits)},
                                   {"n", errors},
                                   {"marks", marked},
                                   {"coverage", coverage}}));
  }
  return Json::object({{"unit", std::string(unit.name)},
                       {"shown", Json::list(shown_horizons(count(contest.horizons)))},
                       {"ranking", Json::list(ranking(sheet, loss))},
                       {"models", models}});
}

Json selections(std::span<const SelectionMap> maps, const Question& question) {
  std::vector<Json> found;
  for (const SelectionMap& map : maps) {
    if (map.question != &question || map.lines.empty()) continue;
    std::vector<Json> lines;
    for (const auto& [series, chosen] : map.lines) {
      const bool is_own = series == SelectionMap::kOwnPast;
      lines.push_back(
          Json::object({{"name", is_own ? Json() : Json(question.target.panel.name(series))},
                        {"chosen", run_lengths(chosen)}}));
    }
    found.push_back(Json::object({{"model", map.model},
                                  {"step", map.step},
                                  {"equations", map.equations},
                                  {"variables", map.variables},
                                  {"fitted", run_lengths(map.fitted)},
                                  {"lines", lines}}));
  }
  return found;
}

}  // namespace aggcast::html
