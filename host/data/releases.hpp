// Vintages, matched by name to the series of the data.
#pragma once

#include <optional>
#include <vector>

#include "host/data/own_series.hpp"

namespace aggcast {

/// ALFRED's `GDP_20240725` as a name and a date. Nothing for any other name.
std::optional<std::pair<std::string, Date>> split_vintage_name(const std::string& name);

/// A release is all that stood at the date of some vintage: each series from the latest that has
/// it.
class Releases {
 public:
  /// `data` has vintages, and must outlive this.
  /// @throws InputError if a name in them could mean two series, or one comes twice on a date.
  explicit Releases(const PanelData& data);

  [[nodiscard]] int size() const { return static_cast<int>(entries_.size()); }
  /// Whether no vintage has a series of its file, which then counts as never revised.
  [[nodiscard]] bool is_unrevised(SeriesId id) const {
    return !is_revised_[data_.series[id].source];
  }
  /// Nothing if the series had not been published.
  [[nodiscard]] std::optional<OwnSeries> series(int release, SeriesId id, const Calendar& run,
                                                DateSpan kept) const;

 private:
  struct Entry {
    const Vintage* vintage = nullptr;
    SeriesId id = 0;
  };

  const PanelData& data_;
  std::vector<std::vector<Entry>> entries_;  // by release, oldest first, and then by series
  std::vector<bool> is_revised_;             // by source
};

}  // namespace aggcast
