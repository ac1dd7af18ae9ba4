#pragma once

#include <memory>
#include <vector>

#include "host/data/panel_data.hpp"

namespace aggcast {

/// Those of `options.vintages`, oldest first: a folder of files with dates in their names, or files
/// whose columns are vintages, as ALFRED's are. @throws InputError for one without a date,
/// unless it is a file of `data`.
std::shared_ptr<const std::vector<Vintage>> read_vintages(const PanelData& data,
                                                          const ReadOptions& options);

}  // namespace aggcast
