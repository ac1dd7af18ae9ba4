// What the options say of how series make each other: the rule, the units, and the series that
// --define and --hierarchy add to the data.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include <aggcast/options.hpp>

#include "host/data/aggregation.hpp"
#include "host/data/hierarchy.hpp"

namespace aggcast {

class Structure {
 public:
  /// `data` must outlive this. @throws InputError
  Structure(const PanelData& data, const Options& options);
  Structure(const Structure&) = delete;
  Structure& operator=(const Structure&) = delete;

  /// The data with their units, then the series that are built of them.
  [[nodiscard]] const PanelData& panel() const { return extended_ ? *extended_ : data_; }
  [[nodiscard]] bool is_built(SeriesId series) const { return series >= count_read_; }
  [[nodiscard]] Aggregation::Rule rule() const { return rule_; }
  [[nodiscard]] const Hierarchy& hierarchy() const { return hierarchy_; }
  /// Null for a series that --define does not name.
  [[nodiscard]] const std::vector<SignedSeries>* definition(SeriesId series) const;
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void read_units(const std::vector<std::string>& rules);
  void define(const Options& options);
  void build(const std::string& place, const std::string& name,
             const std::vector<SignedSeries>& parts);

  const PanelData& data_;
  SeriesId count_read_;
  Aggregation::Rule rule_;
  std::optional<PanelData> extended_;
  std::map<SeriesId, std::vector<SignedSeries>> definitions_;
  Hierarchy hierarchy_;
  std::vector<std::string> warnings_, approximate_;
};

}  // namespace aggcast
