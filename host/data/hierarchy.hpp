// Which series is a part of which: the rows of --hierarchy, checked and matched with a panel.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/data/series_list.hpp"

namespace aggcast {

class Hierarchy {
 public:
  Hierarchy() = default;
  /// Parents that the panel lacks take the ids after its series.
  /// @throws InputError naming the line, for a cycle or a leaf that is not in the panel.
  explicit Hierarchy(const PanelData& panel);

  /// The parents that the panel lacks, in the order of their ids.
  [[nodiscard]] const std::vector<std::string>& new_names() const { return new_names_; }
  [[nodiscard]] bool is_parent(SeriesId series) const { return children_.contains(series); }
  /// Each after all that are below it.
  [[nodiscard]] const std::vector<SeriesId>& parents() const { return parents_; }
  [[nodiscard]] std::vector<SeriesId> roots() const;
  /// The parents below `top`, the highest first.
  [[nodiscard]] std::vector<SeriesId> parents_below(SeriesId top) const;

  /// The series at the bottom of `top`, each once and in the panel's order.
  [[nodiscard]] const std::vector<SignedSeries>& leaves(SeriesId top) const {
    return leaves_.at(top);
  }
  /// `top` as a total of some of `parts`. Nothing if they do not cover it, each leaf once.
  [[nodiscard]] std::optional<std::vector<SignedSeries>> in_terms_of(
      SeriesId top, std::span<const SignedSeries> parts) const;

 private:
  struct Child {
    SeriesId series;
    double sign;
    int link;  // in the table
  };

  void visit(const PanelData& panel, SeriesId parent, std::vector<SeriesId>& path);

  std::vector<std::string> new_names_;
  std::map<SeriesId, std::vector<Child>> children_;
  std::map<SeriesId, std::vector<SignedSeries>> leaves_;
  std::vector<SeriesId> parents_;
};

}  // namespace aggcast
