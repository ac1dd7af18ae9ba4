// What was read, and what looks wrong.
#pragma once

#include <string>

#include <aggcast/table.hpp>

#include "host/data/panel_data.hpp"

namespace aggcast {

struct Inspection {
  /// `series,transform,first,last,n,gaps,mean,sd,min,max,outliers,kpss_level,kpss_change,auto`.
  Table series;
  Table values;      ///< `series,date,value`, for every observed value.
  std::string text;  ///< For a terminal of 100 columns. It does not repeat the panel's warnings.
};

Inspection inspect_panel(const PanelData& panel);

}  // namespace aggcast
