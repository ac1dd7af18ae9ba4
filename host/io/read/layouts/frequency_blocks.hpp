// Publishers often put the years and quarters of a series in the same file as its months.
#pragma once

#include <vector>

#include "host/data/dated_rows.hpp"

namespace aggcast {

/// Whether to keep each of `rows.dates`: those of the finest frequency, if they are also the most.
/// A warning tells of the others.
std::vector<bool> choose_frequency(DatedRows& rows);

/// Drops the dates, lines and values of the rows that are not kept.
void keep_rows(DatedRows& rows, const std::vector<bool>& kept);

}  // namespace aggcast
