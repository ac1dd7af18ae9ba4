#include "host/report/comparison_summary.hpp"

#include <fmt/format.h>

#include <climits>
#include <map>

#include "host/core/text.hpp"
#include "host/report/interval_summary.hpp"
#include "host/report/score_block.hpp"

namespace aggcast {
namespace {

constexpr int kMostContests = 4, kMostModels = 60;
using Align = TextTable::Align;

// The p-values of one test in one direction.
struct Findings {
  std::string name;
  std::map<std::pair<int, int>, double> p_values;  // by model and horizon

  [[nodiscard]] std::string cell(int model, int k) const {
    const auto found = p_values.find({model, k});
    return found == p_values.end() ? "" : three_decimals(found->second);
  }
};

std::string meaning_of(const std::string& name, const TestSettings& settings) {
  static const std::map<std::string, std::string> meanings = {
      {"mcs", "is not the best"},
      {"encompassing", "adds to its benchmark"},
      {"encompassing, reversed", "gains from its benchmark"},
      {"cw", "beats its benchmark, if that is nested in it"},
      {"stepm", "beats its benchmark, allowing for the number of models"},
      {"uspa", "beats its benchmark at every horizon up to this one"},
      {"uspa, reversed", "loses to its benchmark at every horizon up to this one"},
      {"aspa", "beats its benchmark on average up to this horizon"},
      {"aspa, reversed", "loses to its benchmark on average up to this horizon"},
      {"mcs_path", "is not the best on average up to this horizon"}};
  if (name == "dm") return std::string(relation_of(settings.pair.alternative)) + " its benchmark";
  return meanings.at(name);
}

class ContestText {
 public:
  ContestText(const Judged& judged, const TestSettings& settings)
      : judged_(judged),
        contest_(judged.contest),
        settings_(settings),
        marks_(contest_, judged.tests, settings.level),
        shown_(std::min(contest_.models(), kMostModels)) {
    for (const TestRow& row : judged.tests) {
      if (row.model == kNoModel || row.test == "uspa_bootstrap") continue;
      const bool reversed =
          row.against != kNoModel && contest_.entrants[row.model].benchmark != row.against;
      const std::string name = std::string(row.test) + (reversed ? ", reversed" : "");
      auto place = std::ranges::find(findings_, name, &Findings::name);
      if (place == findings_.end()) place = findings_.insert(place, {name});
      place->p_values[{reversed ? row.against : row.model, row.k}] = row.verdict.p_value;
    }
    std::ranges::stable_sort(findings_, {}, &Findings::name);
  }

  [[nodiscard]] std::string text(bool names_source) const {
    std::string out = heading(names_source) + "\n\n";
    out += contest_.horizons.size() == 1 ? by_test() : by_horizon();
    out += coverage_block(contest_, judged_.scores, shown_);
    if (shown_ < contest_.models()) {
      out += fmt::format("The files have {} more models.\n\n", contest_.models() - shown_);
    }
    return out + superiority();
  }

 private:
  [[nodiscard]] std::string heading(bool names_source) const {
    std::vector<int> rows;
    for (int k = 0; k < count(contest_.horizons); ++k) {
      for (const int row : contest_.shared_rows(contest_.present(contest_.everyone(), k), k)) {
        rows.push_back(row);
      }
    }
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    std::string text = contest_.title();
    if (names_source && !contest_.target.empty()) text += " in " + contest_.source;
    text += ": " + plural(count(rows), contest_.dates.empty() ? "row" : "date");
    if (!contest_.dates.empty() && !rows.empty()) {
      text +=
          " from " + contest_.date_label(rows.front()) + " to " + contest_.date_label(rows.back());
    }
    if (contest_.horizons.size() == 1) text += fmt::format(", horizon {}", contest_.horizons[0]);
    return text;
  }

  // Empty if the test drew no resamples at this horizon.
  [[nodiscard]] std::string block_of(std::string_view test, int k) const {
    int shortest = INT_MAX, longest = 0;
    for (const TestRow& row : judged_.tests) {
      if (row.test != test || row.k != k || row.verdict.block == 0) continue;
      shortest = std::min(shortest, row.verdict.block);
      longest = std::max(longest, row.verdict.block);
    }
    if (longest == 0) return "";
    return shortest == longest ? std::to_string(longest) : fmt::format("{}-{}", shortest, longest);
  }

  void add_blocks(std::string_view test, HorizonTable& table) const {
    if (block_of(test, 0).empty()) return;
    table.add_row("block length", [&](int k) { return block_of(test, k); });
  }

  // One horizon leaves room for a column for each test.
  [[nodiscard]] std::string by_test() const {
    const ScoreUnit unit(contest_, settings_.loss);
    std::vector<TextTable::Column> columns = {
        {"model", Align::left}, {unit.name}, {"ratio"}, {"", Align::left}};
    std::vector<std::string> blocks = {"block length", "", "", ""};
    std::string meanings;
    for (const Findings& test : findings_) {
      columns.push_back({test.name});
      blocks.push_back(block_of(test.name, 0));
      meanings += fmt::format("  {}: {}\n", test.name, meaning_of(test.name, settings_));
    }
    std::vector<double> sizes;
    sizes.reserve(judged_.scores.size());
    for (const std::vector<Score>& scores : judged_.scores) sizes.push_back(scores[0].*unit.size);
    TextTable table(columns);
    for (int model = 0; model < shown_; ++model) {
      const bool is_benchmark = contest_.entrants[model].benchmark == model;
      std::vector<std::string> cells = {
          ratio_label(contest_, model), rounded({&sizes[model], 1}, 4)[0],
          is_benchmark ? "" : three_decimals(judged_.scores[model][0].*unit.ratio),
          marks_.at(model, 0)};
      for (const Findings& test : findings_) cells.push_back(test.cell(model, 0));
      table.add_row(std::move(cells));
    }
    if (std::ranges::count(blocks, "") + 1 < count(blocks)) table.add_row(blocks);
    if (!meanings.empty()) meanings = "\nA small p-value says that the model\n" + meanings;
    return table.text() + meanings + "\n";
  }

  [[nodiscard]] std::string by_horizon() const {
    HorizonTable scores = score_block(contest_, judged_.scores, settings_.loss, marks_, shown_);
    add_blocks("mcs", scores);
    std::string out = scores.text() + "\n";
    for (const Findings& test : findings_) {
      if (test.name == "dm" || test.name == "mcs") continue;
      HorizonTable table(contest_.horizons);
      for (int model = 0; model < shown_; ++model) {
        if (test.cell(model, 0).empty()) continue;
        table.add_row(ratio_label(contest_, model), [&](int k) { return test.cell(model, k); });
      }
      add_blocks(test.name, table);
      out += fmt::format("{}: a small p-value says that the model {}\n\n{}\n", test.name,
                         meaning_of(test.name, settings_), table.text());
    }
    return out;
  }

  [[nodiscard]] std::string superiority() const {
    std::map<int, std::vector<const TestRow*>> by_benchmark;
    for (const TestRow& row : judged_.tests) {
      if (row.model == kNoModel) by_benchmark[row.against].push_back(&row);
    }
    std::string out;
    for (const auto& entry : by_benchmark) {
      const std::vector<const TestRow*>& rows = entry.second;
      HorizonTable table(contest_.horizons);
      for (std::size_t first = 0; first < rows.size(); first += contest_.horizons.size()) {
        table.add_row(std::string(rows[first]->test),
                      [&](int k) { return three_decimals(rows[first + k]->verdict.p_value); });
      }
      add_blocks("spa", table);
      out += fmt::format("spa: a small p-value says that some model beats {}\n\n{}\n",
                         shorten(contest_.entrants[entry.first].label, kLabelWidth), table.text());
    }
    return out;
  }

  const Judged& judged_;
  const Contest& contest_;
  const TestSettings& settings_;
  Marks marks_;
  int shown_;
  std::vector<Findings> findings_;
};

// Over all horizons and measures, best first.
std::string ranks_text(const Table& ranks) {
  struct Totals {
    std::string model;
    double rank = 0, gap = 0, races = 0;
  };
  std::map<std::string, Totals> by_model;
  for (std::size_t row = 0; row < ranks.rows(); ++row) {
    Totals& totals = by_model[ranks.text(row, "model")];
    const double races = ranks.number(row, "n");
    totals = {ranks.text(row, "model"), totals.rank + races * ranks.number(row, "mean_rank"),
              totals.gap + races * ranks.number(row, "mean_gap"), totals.races + races};
  }
  std::vector<Totals> order;
  order.reserve(by_model.size());
  for (const auto& entry : by_model) order.push_back(entry.second);
  std::ranges::stable_sort(order, {},
                           [](const Totals& totals) { return totals.rank / totals.races; });
  order.resize(std::min(count(order), kMostModels));
  TextTable table({{"model", Align::left}, {"mean rank"}, {"% above the best"}, {"n"}});
  for (const auto& [model, rank, gap, races] : order) {
    table.add_row({shorten(model, kLabelWidth), fmt::format("{:.2f}", rank / races),
                   is_missing(gap) ? "-" : fmt::format("{:.1f}", gap / races),
                   fmt::format("{}", races)});
  }
  return "\nRanks, over runs, targets and horizons\n\n" + table.text();
}

// Or a ratio would seem to contradict the scores beside it.
std::string note_on_longer_pairs(const Judged& judged) {
  const Contest& contest = judged.contest;
  int most = 0;
  for (const int model : contest.everyone()) {
    const std::array pair = {model, contest.entrants[model].benchmark};
    for (int k = 0; k < count(contest.horizons) && pair[0] != pair[1]; ++k) {
      const int dates = count(contest.shared_rows(pair, k));
      if (dates > judged.scores[model][k].n) most = std::max(most, dates);
    }
  }
  if (most == 0) return "";
  return fmt::format(
      "Ratios and tests of two use more dates, all that those two share: up to {}.\n"
      "--period FROM:TO puts them on the same dates as the rest.\n\n",
      most);
}

}  // namespace

std::string summarise(std::span<const Judged> contests, const TestSettings& settings,
                      const std::optional<Table>& ranks) {
  const int all = count(contests), shown = all > kMostContests ? kMostContests / 2 : all;
  const bool names_source = std::ranges::any_of(contests, [&](const Judged& judged) {
    return judged.contest.source != contests[0].contest.source;
  });
  std::string text;
  for (const Judged& judged : contests.first(shown)) {
    text += ContestText(judged, settings).text(names_source) + note_on_longer_pairs(judged);
  }
  text += score_legend(ScoreUnit(contests[0].contest, settings.loss), settings);
  if (shown < all)
    text += fmt::format("The files have {} more, by target and measure.\n", all - shown);
  return ranks ? text + ranks_text(*ranks) : text;
}

}  // namespace aggcast
