#include "host/report/interval_summary.hpp"

#include <fmt/format.h>

#include "host/io/read/interval_columns.hpp"
#include "host/report/score_block.hpp"

namespace aggcast {
namespace {

std::string per_cent(int covered, int n) {
  return n > 0 ? fmt::format("{:.0f}", 100.0 * covered / n) : "-";
}

}  // namespace

std::string coverage_block(const Contest& contest, const Scores& scores, int models) {
  const std::vector<int> shown = shown_horizons(count(contest.horizons));
  std::vector<TextTable::Column> columns = {{"% covered at horizon", TextTable::Align::left}};
  for (const int k : shown) columns.push_back({std::to_string(contest.horizons[k])});
  columns.push_back({"all"});
  TextTable table(columns);
  bool has_rows = false;
  for (int model = 0; model < models; ++model) {
    const Entrant& entrant = contest.entrants[model];
    for (const auto& entry : entrant.intervals) {
      const double level = entry.first;
      std::vector<std::string> cells = {
          fmt::format("{}, {} % interval", shorten(entrant.label, kLabelWidth), level)};
      for (const int k : shown) {
        const IntervalScore& score = scores[model][k].intervals.at(level);
        cells.push_back(per_cent(score.covered, score.n));
      }
      int covered = 0, n = 0;
      for (const Score& score : scores[model]) {
        covered += score.intervals.at(level).covered;
        n += score.intervals.at(level).n;
      }
      cells.push_back(per_cent(covered, n));
      table.add_row(std::move(cells));
      has_rows = true;
    }
  }
  return has_rows ? table.text() + "\n" : "";
}

std::vector<BandLine> band_lines(const Table& forecasts) {
  const std::vector<std::string> names = forecasts.columns();
  std::vector<BandLine> lines;
  for (const auto [level, lower, upper] : find_interval_columns(names)) {
    lines.push_back({fmt::format("  {} % lower", level), names[lower]});
    lines.push_back({fmt::format("  {} % upper", level), names[upper]});
  }
  return lines;
}

}  // namespace aggcast
