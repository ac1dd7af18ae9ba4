#include "host/report/inspect_findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "host/core/text.hpp"
#include "host/core/text_table.hpp"

namespace aggcast {
namespace {

constexpr int kMostLines = 6, kMostNames = 6, kLongestName = 40;

using Series = std::vector<SeriesId>;

// Series that share a fault, such as the same missing dates.
struct Group {
  std::string label;
  Series series;
};

// Gathers series by a key, and lists the groups from the largest key down.
template <class Key>
class Groups {
 public:
  void add(const Key& key, SeriesId id, std::string label) {
    groups_.try_emplace(key, Group{std::move(label)}).first->second.series.push_back(id);
  }

  [[nodiscard]] std::vector<Group> list() const {
    std::vector<Group> groups;
    groups.reserve(groups_.size());
    for (const auto& [key, group] : groups_) {
      groups.push_back(group);
    }
    return groups;
  }

 private:
  std::map<Key, Group, std::greater<>> groups_;
};

class FaultFinder {
 public:
  FaultFinder(const PanelData& panel, std::span<const SeriesSummary> summaries)
      : panel_(panel), summaries_(summaries), width_(count(summaries)) {}

  std::vector<Finding> find() && {
    add_empty_and_constant();
    add_duplicates();
    add_shared_names();
    add_stray_weights();
    add_gaps();
    add_ragged_edges();
    add_log_faults();
    add_seasonal();
    add_outliers();
    return std::move(findings_);
  }

 private:
  [[nodiscard]] std::string name(SeriesId id) const {
    return shorten(panel_.name(id), kLongestName);
  }
  [[nodiscard]] std::string date(Row row) const { return panel_.calendar.label(row); }

  [[nodiscard]] std::string describe(const Group& group) const {
    std::vector<std::string> names(group.series.size());
    for (int i = 0; i < std::min(count(names), kMostNames); ++i) names[i] = name(group.series[i]);
    return group.label + (group.label.empty() ? "" : ": ") + enumerate(names, kMostNames);
  }

  void add(std::string_view heading, const std::vector<Group>& groups) {
    Finding finding;
    int total = 0, unlisted = 0;
    for (const Group& group : groups) {
      if (group.series.empty()) continue;
      total += count(group.series);
      if (count(finding.lines) < kMostLines) {
        finding.lines.push_back(describe(group));
      } else {
        unlisted += count(group.series);
      }
    }
    if (total == 0) return;
    if (unlisted > 0) finding.lines.push_back(fmt::format("and {} more series", unlisted));
    finding.heading = fmt::format("{} ({} series)", heading, total);
    findings_.push_back(std::move(finding));
  }

  void add_empty_and_constant() {
    Group empty, constant;
    for (SeriesId id = 0; id < width_; ++id) {
      if (summaries_[id].n == 0) empty.series.push_back(id);
      if (summaries_[id].is_constant()) constant.series.push_back(id);
    }
    add("Empty", {empty});
    add("Constant", {constant});
  }

  void add_duplicates() {
    const auto before = [&](SeriesId left, SeriesId right) {
      const auto less = [](double a, double b) {
        return a < b || (is_missing(b) && !is_missing(a));
      };
      return std::ranges::lexicographical_compare(panel_.levels(left), panel_.levels(right), less);
    };
    std::set<SeriesId, decltype(before)> distinct(before);
    Groups<SeriesId> copies;
    for (SeriesId id = 0; id < width_; ++id) {
      if (summaries_[id].n < 2 || summaries_[id].is_constant()) continue;
      const auto [original, added] = distinct.emplace(id);
      if (!added) copies.add(-*original, id, "the same as " + name(*original));
    }
    add("Duplicates", copies.list());
  }

  void add_shared_names() {
    std::unordered_map<std::string_view, int> times;
    Group shared;
    for (SeriesId id = 0; id < width_; ++id) {
      if (++times[panel_.name(id)] == 2) shared.series.push_back(id);
    }
    add("Named alike in two files, which LABEL=FILE tells apart", {shared});
  }

  void add_stray_weights() {
    if (!panel_.weights) return;
    std::unordered_set<std::string> known;
    for (const SeriesInfo& series : panel_.series) {
      const std::string& label = panel_.sources[series.source].label;
      known.insert(to_lower(series.name));
      if (!label.empty()) known.insert(to_lower(series.name.substr(label.size() + 1)));
    }
    std::vector<std::string> stray;
    for (const std::string& column : panel_.weights->names) {
      if (!known.contains(to_lower(column))) stray.push_back(shorten(column, kLongestName));
    }
    if (stray.empty()) return;
    findings_.push_back({"Weights of no series in the data", {enumerate(stray, kMostNames)}});
  }

  [[nodiscard]] std::string missing_dates(SeriesId id) const {
    const auto levels = panel_.levels(id);
    std::vector<std::string> runs;
    for (Row row = summaries_[id].first; row < summaries_[id].last; ++row) {
      if (!is_missing(levels[row])) continue;
      const Row start = row;
      while (is_missing(levels[row + 1])) ++row;
      runs.push_back(row == start ? date(row) : date(start) + " to " + date(row));
    }
    return enumerate(runs, 3);
  }

  void add_gaps() {
    Groups<std::pair<int, std::string>> groups;
    for (SeriesId id = 0; id < width_; ++id) {
      if (summaries_[id].gaps() == 0) continue;
      const std::string dates = missing_dates(id);
      groups.add({summaries_[id].gaps(), dates}, id, dates);
    }
    add("Gaps", groups.list());
  }

  // Against the series' own file, since the files' spans are listed already.
  void add_ragged_edges() {
    std::vector<Row> firsts(panel_.sources.size(), panel_.rows), lasts(firsts.size(), -1);
    for (SeriesId id = 0; id < width_; ++id) {
      if (summaries_[id].n == 0) continue;
      const int source = panel_.series[id].source;
      firsts[source] = std::min(firsts[source], summaries_[id].first);
      lasts[source] = std::max(lasts[source], summaries_[id].last);
    }
    Groups<Row> late, early;
    for (SeriesId id = 0; id < width_; ++id) {
      const SeriesSummary& series = summaries_[id];
      if (series.n == 0) continue;
      const int source = panel_.series[id].source;
      if (series.first > firsts[source]) late.add(series.first, id, date(series.first));
      if (series.last < lasts[source]) early.add(-series.last, id, date(series.last));
    }
    add("Late starts", late.list());
    add("Early ends", early.list());
  }

  // A series whose code takes no log is meant to cross zero.
  void add_log_faults() {
    std::vector<Group> coded;
    Group uncoded;
    for (SeriesId id = 0; id < width_; ++id) {
      if (!(summaries_[id].min <= 0)) continue;
      const auto code = panel_.series[id].code;
      if (!code) uncoded.series.push_back(id);
      if (!code || !takes_log(*code)) continue;
      const auto levels = panel_.levels(id);
      const Row row =
          std::ranges::find_if(levels, [](double x) { return x <= 0; }) - levels.begin();
      coded.push_back({fmt::format("{:g} in {}", levels[row], date(row)), {id}});
    }
    add("Values of 0 or below, though the file's code takes logs", coded);
    add("Values of 0 or below, which rule out logs", {uncoded});
  }

  void add_seasonal() {
    Group seasonal;
    for (SeriesId id = 0; id < width_; ++id) {
      if (summaries_[id].is_seasonal) seasonal.series.push_back(id);
    }
    add("Seasonal", {seasonal});
  }

  void add_outliers() {
    const auto size = [](const Outlier& outlier) { return std::abs(outlier.distance); };
    std::vector<std::pair<SeriesId, Outlier>> largest;
    std::map<Row, int> by_date;
    int total = 0;
    for (SeriesId id = 0; id < width_; ++id) {
      const std::vector<Outlier>& outliers = summaries_[id].outliers;
      for (const Outlier& outlier : outliers) ++by_date[outlier.row];
      total += count(outliers);
      if (!outliers.empty()) largest.emplace_back(id, std::ranges::max(outliers, {}, size));
    }
    if (total == 0) return;
    Finding finding{
        fmt::format("Outliers, over {} interquartile ranges (IQR) from the median: {} in {} series",
                    kOutlierDistance, total, largest.size())};
    std::ranges::stable_sort(largest, std::greater(), [&](auto& one) { return size(one.second); });
    for (const auto& [id, outlier] :
         std::span(largest).first(std::min(count(largest), kMostLines))) {
      finding.lines.push_back(describe(id, outlier));
    }
    if (const std::string dates = crowded_dates(by_date); !dates.empty()) {
      finding.lines.push_back("Commonest dates: " + dates);
    }
    findings_.push_back(std::move(finding));
  }

  [[nodiscard]] std::string describe(SeriesId id, const Outlier& outlier) const {
    const auto levels = panel_.levels(id);
    std::string line =
        fmt::format("{}: {} is {:.7g}", date(outlier.row), name(id), levels[outlier.row]);
    if (order_of(outlier.transform) > 0)
      line += fmt::format(" after {:.7g}", levels[outlier.row - 1]);
    if (order_of(outlier.transform) > 1)
      line += fmt::format(" and {:.7g}", levels[outlier.row - 2]);
    line += fmt::format(" ({:+.0f} IQR", outlier.distance);
    if (outlier.transform != Transform::none) line += " under " + name_of(outlier.transform);
    return line + ')';
  }

  [[nodiscard]] std::string crowded_dates(const std::map<Row, int>& by_date) const {
    std::vector<std::pair<Row, int>> crowded(by_date.begin(), by_date.end());
    std::ranges::stable_sort(crowded, std::greater(), &std::pair<Row, int>::second);
    std::vector<std::string> dates;
    for (const auto& [row, series] : crowded) {
      if (series < 3 || count(dates) == 3) break;
      dates.push_back(fmt::format("{} ({} series)", date(row), series));
    }
    return enumerate(dates);
  }

  const PanelData& panel_;
  std::span<const SeriesSummary> summaries_;
  int width_;
  std::vector<Finding> findings_;
};

}  // namespace

std::vector<Finding> find_faults(const PanelData& panel, std::span<const SeriesSummary> summaries) {
  return FaultFinder(panel, summaries).find();
}

}  // namespace aggcast
