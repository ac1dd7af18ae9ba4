// A model with an intercept for each season cannot forecast one of which it has no usable row.
#pragma once

#include <vector>

#include "host/models/model.hpp"

namespace aggcast {

class SeenSeasons {
 public:
  explicit SeenSeasons(int seasons) : is_seen_(seasons) {}

  void add(Row target_row) { is_seen_[target_row % is_seen_.size()] = true; }

  /// Fails the slot, if a season from row `first` to `last` is unseen.
  bool fails(const View& view, Row first, Row last, int slot, FitSlots& out) const {
    for (Row row = first; row <= last; ++row) {
      if (is_seen_[row % is_seen_.size()]) continue;
      out.fail(slot, {"a season that the forecast reaches has no usable row in the window",
                      "it is that of " + view.calendar().label(row)});
      return true;
    }
    return false;
  }

 private:
  std::vector<bool> is_seen_;
};

}  // namespace aggcast
