#include "host/evaluate/selection_maps.hpp"

#include <algorithm>
#include <numeric>

namespace aggcast {
namespace {

constexpr int kMostLines = 25, kMostMaps = 72, kMostHorizons = 12;
// A model with an equation for each of many parts has most of a run's selections.
constexpr int kManyEquations = 20, kHorizonsOfMany = 2;

using Equations = std::vector<const EquationOf*>;

struct Cell {
  Row origin;
  int step;
};

std::vector<Equations> selectors_of(const Setup& setup, std::span<const EquationOf> equations) {
  std::vector<Equations> selectors;
  for (const EquationOf& equation : equations) {
    if (&equation.question - setup.questions.data() >= kMostReportedTargets) break;
    if (!equation.paths.has_selections()) continue;
    if (selectors.empty() || &selectors.back()[0]->question != &equation.question ||
        selectors.back()[0]->model != equation.model) {
      selectors.emplace_back();
    }
    selectors.back().push_back(&equation);
  }
  return selectors;
}

// `counts` has the own past first, and then each series. It is empty for one never chosen.
void keep_most_chosen(std::vector<std::vector<int>> counts, SelectionMap& map) {
  std::vector<std::pair<int, int>> ranking;
  for (int line = 0; line < count(counts); ++line) {
    if (counts[line].empty()) continue;
    ranking.emplace_back(-std::reduce(counts[line].begin(), counts[line].end()), line);
  }
  std::ranges::sort(ranking);
  map.variables = count(ranking);
  ranking.resize(std::min(map.variables, kMostLines));
  for (const auto& [times, line] : ranking)
    map.lines.push_back({line - 1, std::move(counts[line])});
}

SelectionMap map_of(const Equations& equations, int step, std::span<const Cell> columns) {
  SelectionMap map{&equations[0]->question, equations[0]->model, count(equations), step,
                   std::vector<int>(columns.size())};
  std::vector<std::vector<int>> counts(map.question->target.panel.series.size() + 1);
  std::vector<int> last_fit(counts.size());  // so that several lags count once
  int fit = 0;
  for (const EquationOf* equation : equations) {
    const SeriesId own = equation->paths.variable().series;
    for (int column = 0; column < count(columns); ++column) {
      const auto chosen = equation->paths.selection(columns[column].origin, columns[column].step);
      if (!chosen) continue;
      ++map.fitted[column];
      ++fit;
      for (const Chosen term : *chosen) {
        const SeriesId series = term.series;
        const int line = series == own ? 0 : series + 1;
        if (last_fit[line] == fit && map.equations > 1) continue;
        last_fit[line] = fit;
        counts[line].resize(columns.size());
        ++counts[line][column];
      }
    }
  }
  keep_most_chosen(std::move(counts), map);
  return map;
}

}  // namespace

std::vector<SelectionMap> selection_maps(const Setup& setup,
                                         std::span<const EquationOf> equations) {
  const std::vector<Equations> selectors = selectors_of(setup, equations);
  std::vector<SelectionMap> maps;
  for (const Equations& selector : selectors) {
    const Schedule& schedule = selector[0]->question.schedule;
    std::vector<Cell> columns;
    if (setup.command == Command::forecast) {
      for (const int step : schedule.steps) columns.push_back({schedule.last, step});
      maps.push_back(map_of(selector, 0, columns));
      continue;
    }
    const int most = count(selector) > kManyEquations ? kHorizonsOfMany : kMostHorizons;
    const int all = count(schedule.steps);
    const int shown = std::clamp(kMostMaps / count(selectors), 1, std::min(all, most));
    for (int i = 0; i < shown; ++i) {
      const int step = schedule.steps[i * (all - 1) / std::max(shown - 1, 1)];
      columns.clear();
      for (Row origin = schedule.first; origin <= schedule.last; ++origin) {
        columns.push_back({origin, step});
      }
      maps.push_back(map_of(selector, step, columns));
    }
  }
  return maps;
}

}  // namespace aggcast
