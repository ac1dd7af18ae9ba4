#include "host/data/releases.hpp"

#include <map>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"

namespace aggcast {
namespace {

using ByName = std::map<std::string, std::vector<SeriesId>>;

// Under each name that a vintage may have for it: with and without its label and ALFRED's date.
ByName by_name(const PanelData& data) {
  ByName found;
  for (SeriesId id = 0; id < count(data.series); ++id) {
    const auto dated = split_vintage_name(data.name(id));
    const std::string name = to_lower(dated ? dated->first : data.name(id));
    found[name].push_back(id);
    const std::string& label = data.sources[data.series[id].source].label;
    if (!label.empty()) found[name.substr(label.size() + 1)].push_back(id);
  }
  return found;
}

// Several only where the data are themselves vintages of one series.
std::vector<SeriesId> matches(const PanelData& data, const ByName& names, const PanelData& vintage,
                              SeriesId own) {
  const std::string& name = vintage.name(own);
  const auto found = names.find(to_lower(name));
  if (found == names.end()) return {};
  const std::vector<SeriesId>& ids = found->second;
  std::vector<SeriesId> exact = ids;
  std::erase_if(exact, [&](SeriesId id) { return data.name(id) != name; });
  if (exact.size() == 1) return exact;
  if (ids.size() == 1 || split_vintage_name(data.name(ids[0]))) return ids;
  refuse("{}: \"{}\" could be \"{}\" of {} or \"{}\" of {}.\nName it there as in the data.",
         vintage.sources[0].path, name, data.name(ids[0]), data.place(ids[0], -1),
         data.name(ids[1]), data.place(ids[1], -1));
}

}  // namespace

std::optional<std::pair<std::string, Date>> split_vintage_name(const std::string& name) {
  constexpr std::size_t kDigits = 8;
  const std::size_t mark = name.rfind('_');
  if (mark == std::string::npos || mark == 0 || name.size() - mark - 1 != kDigits) return {};
  const auto digits = static_cast<int>(to_integer(name.substr(mark + 1)).value_or(0));
  const Date date{digits / 10000, digits / 100 % 100, digits % 100};
  if (!date.valid()) return {};
  return std::pair(name.substr(0, mark), date);
}

Releases::Releases(const PanelData& data) : data_(data), is_revised_(data.sources.size()) {
  const ByName names = by_name(data);
  std::vector<Entry> current(data.series.size());
  std::optional<Date> date;
  for (const Vintage& vintage : *data.vintages) {
    if (date && *date != vintage.date) entries_.push_back(current);
    date = vintage.date;
    for (SeriesId own = 0; own < count(vintage.data.series); ++own) {
      for (const SeriesId id : matches(data, names, vintage.data, own)) {
        if (const Vintage* other = current[id].vintage; other != nullptr && other->date == date) {
          refuse("{} and {} both have \"{}\" as of {}.\nKeep one of them.",
                 other->data.sources[0].path, vintage.data.sources[0].path, data.name(id),
                 date->iso());
        }
        current[id] = {&vintage, own};
        is_revised_[data.series[id].source] = true;
      }
    }
  }
  entries_.push_back(std::move(current));
}

std::optional<OwnSeries> Releases::series(int release, SeriesId id, const Calendar& run,
                                          DateSpan kept) const {
  if (is_unrevised(id)) return OwnSeries(data_, id, run, kept);
  const auto [vintage, own] = entries_[release][id];
  if (vintage == nullptr) return std::nullopt;
  return OwnSeries(vintage->data, own, run, kept);
}

}  // namespace aggcast
