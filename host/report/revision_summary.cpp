#include "host/report/revision_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/report/score_block.hpp"

namespace aggcast {
namespace {

constexpr int kMostLines = 3, kMostComponents = 5, kMostDates = 6, kNameWidth = 36;

struct Amounts {
  [[nodiscard]] double size() const {
    return std::transform_reduce(by_date.begin(), by_date.end(), 0.0, std::plus(),
                                 [](double each) { return std::abs(each); });
  }

  std::string label;
  std::vector<double> by_date;
};

std::vector<Amounts> by_cause(std::span<const Revision* const> shown) {
  std::vector<Amounts> causes;
  for (int cause = 0; cause < count(kCauses); ++cause) {
    Amounts& amounts = causes.emplace_back(Amounts{fmt::format("  {}", kCauses[cause])});
    for (const Revision* revision : shown) {
      double& sum = amounts.by_date.emplace_back();
      for (const auto& [series, changes] : revision->parts) sum += changes[cause];
    }
  }
  std::erase_if(causes, [](const Amounts& amounts) { return amounts.size() == 0; });
  return causes;
}

std::vector<Amounts> largest_components(std::span<const Revision* const> shown) {
  std::map<std::string, std::vector<double>> by_name;
  for (int k = 0; k < count(shown); ++k) {
    if (shown[k]->parts.size() == 1) continue;
    for (const auto& [series, changes] : shown[k]->parts) {
      by_name.try_emplace(series, shown.size()).first->second[k] =
          std::reduce(changes.begin(), changes.end());
    }
  }
  std::vector<Amounts> components;
  for (auto& [series, amounts] : by_name) {
    Amounts component{"  " + shorten(series, kNameWidth), std::move(amounts)};
    if (component.size() > 0) components.push_back(std::move(component));
  }
  std::ranges::stable_sort(components, std::greater(), &Amounts::size);
  components.resize(std::min(count(components), kMostComponents));
  return components;
}

std::string table_of(std::span<const Revision> revisions, const Calendar& calendar) {
  std::vector<const Revision*> shown;
  std::vector<TextTable::Column> columns = {{"", TextTable::Align::left}};
  Amounts before{"before"}, now{"now"}, change{"change"};
  for (const int k : shown_horizons(count(revisions), kMostDates)) {
    const Revision& revision = *shown.emplace_back(&revisions[k]);
    const Row row = calendar.row_of(require_date("", revision.date).first_day);
    columns.push_back({calendar.label(row) + (revision.is_observed ? "*" : "")});
    before.by_date.push_back(revision.before);
    now.by_date.push_back(revision.now);
    change.by_date.push_back(revision.now - revision.before);
  }
  if (change.size() == 0 && by_cause(shown).empty()) return "Nothing has changed.\n";

  // Enough for three digits of the mean change, but never many for round-off.
  const int decimals = static_cast<int>(
      std::clamp(2 - std::floor(std::log10(change.size() / count(shown))), 0.0, 5.0));
  TextTable table(columns);
  const auto add = [&](const Amounts& amounts) {
    std::vector<std::string> cells = {amounts.label};
    for (const double amount : amounts.by_date) {
      const bool is_nil = std::abs(amount) * std::pow(10, decimals) < 0.5;
      cells.push_back(fmt::format("{:.{}f}", is_nil ? 0 : amount, decimals));
    }
    table.add_row(std::move(cells));
  };
  for (const Amounts& amounts : {before, now, change}) add(amounts);
  for (const Amounts& amounts : by_cause(shown)) add(amounts);
  const std::vector<Amounts> components = largest_components(shown);
  if (!components.empty()) {
    std::vector<std::string> heading(columns.size());
    heading[0] = "largest components";
    table.add_row(std::move(heading));
  }
  for (const Amounts& amounts : components) add(amounts);
  return table.text();
}

}  // namespace

std::string summarise(const Revisions& revisions, const std::string& folder,
                      const Calendar& calendar) {
  if (revisions.lines.empty()) return "";
  Line wanted = revisions.lines[0].first;
  for (const auto& [line, dates] : revisions.lines) {
    if (line.target == wanted.target && line.measure == name_of(Measure::yoy)) wanted = line;
  }
  std::string text;
  int shown = 0;
  bool has_outcome = false;
  for (const auto& [line, dates] : revisions.lines) {
    if (line.target != wanted.target || line.measure != wanted.measure || shown == kMostLines)
      continue;
    ++shown;
    has_outcome |= dates[0].is_observed;
    text += fmt::format("\nChange since {}: {} ({}), by {}{}\n\n{}", folder, line.target,
                        line.measure, shorten(line.model, kLabelWidth),
                        line.scenario == kBaseScenario ? "" : ", under " + line.scenario,
                        table_of(dates, calendar));
  }
  return fmt::format("{}\n{}revisions.csv has every model, measure, date and component.\n", text,
                     has_outcome ? "* observed since, so the change is the miss. " : "");
}

}  // namespace aggcast
