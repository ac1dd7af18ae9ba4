#include "host/data/series_list.hpp"

#include <algorithm>
#include <numeric>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/data/list_items.hpp"

namespace aggcast {

bool matches_glob(std::string_view pattern, std::string_view text) {
  std::size_t p = 0, t = 0, after_star = std::string_view::npos, retry = 0;
  while (t < text.size()) {
    if (p < pattern.size() && pattern[p] == '*') {
      after_star = ++p;
      retry = t;
    } else if (p < pattern.size() && pattern[p] == '?') {
      ++p;
      do ++t;
      while (t < text.size() && (text[t] & 0xC0) == 0x80);  // the rest of a UTF-8 character
    } else if (p < pattern.size() && equal_ignoring_case(pattern.substr(p, 1), text.substr(t, 1))) {
      ++p;
      ++t;
    } else if (after_star != std::string_view::npos) {
      p = after_star;
      t = ++retry;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('*', p) == std::string_view::npos;
}

SeriesLookup::SeriesLookup(const PanelData& panel) : panel_(panel) {
  for (SeriesId id = 0; id < count(panel.series); ++id) {
    if (!panel.series[id].twin_of) by_folded_name_[to_lower(panel.name(id))].push_back(id);
  }
}

const std::vector<SeriesId>* SeriesLookup::named(std::string_view name) const {
  const auto found = by_folded_name_.find(to_lower(name));
  return found != by_folded_name_.end() ? &found->second : nullptr;
}

std::vector<SeriesId> SeriesLookup::expand(std::string_view place, const std::string& item,
                                           bool quoted, const Words& words) const {
  if (const auto* folded = named(item)) {
    std::vector<SeriesId> exact = *folded;
    std::erase_if(exact, [&](SeriesId id) { return panel_.name(id) != item; });
    const std::vector<SeriesId>& found = exact.empty() ? *folded : exact;
    if (found.size() == 1) return found;
    if (panel_.name(found[0]) != panel_.name(found[1])) {
      refuse("{}: \"{}\" could be \"{}\" or \"{}\".", place, item, panel_.name(found[0]),
             panel_.name(found[1]));
    }
    const auto path = [&](int i) { return panel_.sources[panel_.series[found[i]].source].path; };
    refuse(
        "{0}: both {1} and {2} have a series \"{3}\".\nGive the files as a={1} b={2}, and write "
        "a.{3} or b.{3}.",
        place, path(0), path(1), panel_.name(found[0]));
  }
  if (const auto word = words.find(to_lower(item)); !quoted && word != words.end()) {
    return word->second;
  }
  if (!quoted && to_lower(item) == "components") {
    refuse("{}: \"{}\" stands for the list of --components, and there is none here.", place, item);
  }
  if (quoted || item.find_first_of("*?") == std::string::npos) {
    std::vector<std::string> valid = names_of(panel_.series);
    for (const auto& word : words) valid.push_back(word.first);
    refuse("{}: {}", place, unknown_name("series", item, valid));
  }
  std::vector<SeriesId> matching;
  for (SeriesId id = 0; id < count(panel_.series); ++id) {
    if (!panel_.series[id].twin_of && matches_glob(item, panel_.name(id))) matching.push_back(id);
  }
  if (matching.empty()) {
    refuse("{}: no series matches \"{}\".\n`aggcast inspect` lists the names.", place, item);
  }
  return matching;
}

std::vector<SignedSeries> SeriesLookup::resolve_signed(std::string_view place,
                                                       std::string_view list, const Words& words,
                                                       const std::vector<SeriesId>* usual) const {
  std::vector<SeriesId> order;
  std::vector<double> signs(panel_.series.size());  // 0 until a series is listed
  std::vector<bool> excluded(signs.size());
  bool only_exclusions = true;
  const auto include = [&](const std::vector<SeriesId>& series, double sign) {
    for (const SeriesId id : series) {
      if (signs[id] == 0) order.push_back(id);
      if (signs[id] == 0 || sign < 0) signs[id] = sign;
    }
  };
  for (const ListItem& item : split_items(place, list)) {
    const bool prefixed = item.has_prefix && (item.quoted || named(item.text) == nullptr);
    const auto series = expand(place, item.text.substr(prefixed ? 1 : 0), item.quoted, words);
    // A word may stand for a series that is built beyond the panel's.
    for (const SeriesId id : series) signs.resize(std::max(count(signs), id + 1));
    excluded.resize(signs.size());
    if (prefixed && item.text[0] == '!') {
      for (const SeriesId id : series) excluded[id] = true;
    } else {
      only_exclusions = false;
      include(series, prefixed ? -1 : 1);
    }
  }
  if (only_exclusions) {
    std::vector<SeriesId> all(panel_.series.size());
    std::iota(all.begin(), all.end(), 0);
    std::erase_if(all, [&](SeriesId id) { return panel_.series[id].twin_of.has_value(); });
    if (usual == nullptr) usual = words.contains("rest") ? &words.find("rest")->second : &all;
    include(*usual, 1);
  }
  std::vector<SignedSeries> result;
  for (const SeriesId id : order) {
    if (!excluded[id]) result.push_back({id, signs[id]});
  }
  if (result.empty()) refuse("{}: \"{}\" leaves no series.", place, list);
  return result;
}

std::vector<SeriesId> SeriesLookup::resolve(std::string_view place, std::string_view list,
                                            const Words& words,
                                            const std::vector<SeriesId>* usual) const {
  std::vector<SeriesId> result;
  for (const auto [series, sign] : resolve_signed(place, list, words, usual)) {
    if (sign < 0) {
      refuse("{0}: only a component can be subtracted.\nWrite !{1} to leave \"{1}\" out.", place,
             panel_.name(series));
    }
    result.push_back(series);
  }
  return result;
}

}  // namespace aggcast
