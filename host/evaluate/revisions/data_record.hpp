// Makes a forecast's folder enough to run it again, whatever becomes of its input files.
#pragma once

#include <set>
#include <span>

#include "host/evaluate/revisions/earlier_run.hpp"
#include "host/evaluate/setup.hpp"

namespace aggcast {

/// Adds what no model reads, but the set-up is made of: components, and the parts of built series.
void add_parts(const Setup& setup, std::set<SeriesId>& series);

/// `given` is the panel as it was read, and `saved` are the series in data.csv.
DataRecord record_data(const Setup& setup, const PanelData& given, std::span<const SeriesId> saved);

/// data_weights.csv.
Table weights_table(const WeightTable& weights);

}  // namespace aggcast
