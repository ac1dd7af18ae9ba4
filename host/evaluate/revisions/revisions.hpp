// `--since`: the change from an earlier forecast, by cause and component. See docs/revisions.md.
#pragma once

#include <array>

#include "host/evaluate/revisions/chain.hpp"

namespace aggcast {

using ByCause = std::array<double, kCauses.size()>;

/// One line at one date.
struct Revision {
  std::string date;
  bool is_observed = false;
  double before = 0, now = 0;
  std::vector<std::pair<std::string, ByCause>> parts;
};

struct Revisions {
  /// revisions.csv.
  [[nodiscard]] Table table() const;

  std::vector<std::pair<Line, std::vector<Revision>>> lines;  ///< None is empty.
  std::vector<std::string> warnings;
};

/// Before any work is done. @throws InputError if the two have no forecast in common, or if the
/// earlier run has the later origin.
void require_comparable(const EarlierRun& earlier, const Setup& setup);

/// `given` is the panel that `setup` was made from, and `tables` are its run's.
Revisions revise(const Compute& compute, const EarlierRun& earlier, const Setup& setup,
                 const PanelData& given, std::span<const NamedTable> tables, Task& task);

}  // namespace aggcast
