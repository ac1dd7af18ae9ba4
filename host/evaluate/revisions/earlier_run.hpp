// What a forecast keeps of its inputs, and what `--since` reads back.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <aggcast/options.hpp>

#include "host/core/table_builder.hpp"
#include "host/data/panel_data.hpp"

namespace aggcast {

/// All that data.csv and data_weights.csv leave unsaid.
struct DataRecord {
  /// Every series that was read, since options may name any, but no values and no weights.
  PanelData outline;
  std::vector<int> values;  ///< By series: how many rows data.csv has.
  bool has_weights = false;
};

struct EarlierRun {
  std::string folder;
  Options options;
  std::uint64_t seed = 1;
  PanelData panel;  ///< As cut by `--from` and `--to`. A series that was not used is empty.
  Table forecasts, contributions;
  bool has_edited_config = false;
};

}  // namespace aggcast
