#include "host/data/hierarchy.hpp"

#include <algorithm>
#include <set>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"

namespace aggcast {
namespace {

// Far more than any classification has, and far less than the stack holds.
constexpr int kMostLevels = 1000;

std::string place_of(const HierarchyTable& table, int link) { return table.source.place(link); }

// Like the weights, the file may name a series with or without its file's label.
class Names {
 public:
  explicit Names(const PanelData& panel) : full_(names_of(panel.series)) {
    for (const SeriesInfo& series : panel.series) {
      const std::string prefix = panel.sources[series.source].label + '.';
      bare_.push_back(series.name.substr(series.name.starts_with(prefix) ? prefix.size() : 0));
    }
  }

  [[nodiscard]] std::optional<SeriesId> find(const std::string& place,
                                             std::string_view name) const {
    for (const std::vector<std::string>* names : {&full_, &bare_}) {
      const auto found = find_name(name, *names);
      if (!found) continue;
      if (std::ranges::count(*names, (*names)[*found]) == 1) return found;
      refuse("{0}: two files have a series \"{1}\".\nLabel one, as in a=FILE, and write a.{1}.",
             place, name);
    }
    return std::nullopt;
  }
  SeriesId add(const std::string& name) {
    full_.push_back(name);
    return count(full_) - 1;
  }
  [[nodiscard]] const std::vector<std::string>& all() const { return full_; }

 private:
  std::vector<std::string> full_, bare_;
};

}  // namespace

Hierarchy::Hierarchy(const PanelData& panel) {
  if (!panel.hierarchy) return;
  const HierarchyTable& table = *panel.hierarchy;
  Names names(panel);
  std::vector<SeriesId> parent_of;
  for (int link = 0; link < count(table.parents); ++link) {
    const std::string& name = table.parents[link];
    const auto known = names.find(place_of(table, link), name);
    if (!known) new_names_.push_back(name);
    parent_of.push_back(known ? *known : names.add(name));
  }
  for (int link = 0; link < count(table.children); ++link) {
    const std::string place = place_of(table, link);
    std::string_view name = table.children[link];
    const bool is_subtracted = name.starts_with('-') && !names.find(place, name);
    if (is_subtracted) name.remove_prefix(1);
    const auto child = names.find(place, name);
    if (!child) {
      refuse("{}: {}\nA child must be in the data, or have children of its own.", place,
             unknown_name("series", name, names.all()));
    }
    children_[parent_of[link]].push_back({*child, is_subtracted ? -1.0 : 1.0, link});
  }
  std::vector<SeriesId> path;
  for (const SeriesId parent : parent_of) visit(panel, parent, path);
}

void Hierarchy::visit(const PanelData& panel, SeriesId parent, std::vector<SeriesId>& path) {
  if (leaves_.contains(parent)) return;
  const auto name = [&](SeriesId id) {
    const int known = count(panel.series);
    return fmt::format("\"{}\"", id < known ? panel.name(id) : new_names_[id - known]);
  };
  path.push_back(parent);
  std::map<SeriesId, double> signs;
  for (const Child& child : children_.at(parent)) {
    const auto place = [&] { return place_of(panel.hierarchy.value(), child.link); };
    if (const auto again = std::ranges::find(path, child.series); again != path.end()) {
      std::vector<std::string> cycle = {name(child.series)};
      for (auto above = path.end(); above != again;) cycle.push_back(name(*--above));
      refuse("{}: the hierarchy has a cycle: {}.\nA series cannot be a part of itself.", place(),
             join(cycle, " is under "));
    }
    if (count(path) > kMostLevels) refuse("{}: there are over {} levels.", place(), kMostLevels);
    std::vector<SignedSeries> below = {{child.series, 1}};
    if (is_parent(child.series)) {
      visit(panel, child.series, path);
      below = leaves(child.series);
    }
    for (const auto [leaf, sign] : below) {
      if (signs.try_emplace(leaf, child.sign * sign).first->second == child.sign * sign) continue;
      refuse("{}: {} is both added to {} and subtracted from it.", place(), name(leaf),
             name(parent));
    }
  }
  path.pop_back();
  for (const auto& [leaf, sign] : signs) leaves_[parent].push_back({leaf, sign});
  parents_.push_back(parent);
}

std::vector<SeriesId> Hierarchy::roots() const {
  std::vector<SeriesId> found = parents_;
  for (const auto& [parent, children] : children_) {
    for (const Child& child : children) std::erase(found, child.series);
  }
  return found;
}

std::vector<SeriesId> Hierarchy::parents_below(SeriesId top) const {
  std::vector<SeriesId> found = {top};
  std::set<SeriesId> seen;
  for (std::size_t next = 0; next < found.size() && is_parent(top); ++next) {
    for (const Child& child : children_.at(found[next])) {
      if (is_parent(child.series) && seen.insert(child.series).second) {
        found.push_back(child.series);
      }
    }
  }
  found.erase(found.begin());
  return found;
}

std::optional<std::vector<SignedSeries>> Hierarchy::in_terms_of(
    SeriesId top, std::span<const SignedSeries> parts) const {
  std::map<SeriesId, double> uncovered;
  for (const auto [leaf, sign] : leaves(top)) uncovered[leaf] = sign;
  std::vector<SignedSeries> found;
  for (const SignedSeries part : parts) {
    const SignedSeries itself{part.series, 1};
    const auto own =
        is_parent(part.series) ? std::span(leaves(part.series)) : std::span(&itself, 1);
    const auto sign_in_top = [&](SignedSeries leaf) {
      const auto at = uncovered.find(leaf.series);
      return at == uncovered.end() ? 0 : at->second * leaf.sign;
    };
    const double sign = sign_in_top(own[0]);
    const auto agrees = [&](SignedSeries leaf) { return sign_in_top(leaf) == sign; };
    if (sign == 0 || !std::ranges::all_of(own, agrees)) continue;
    for (const SignedSeries leaf : own) uncovered.erase(leaf.series);
    found.push_back({part.series, sign});
  }
  if (!uncovered.empty()) return std::nullopt;
  return found;
}

}  // namespace aggcast
