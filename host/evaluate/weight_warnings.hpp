#pragma once

#include <string>
#include <vector>

#include "host/evaluate/setup.hpp"

namespace aggcast {

/// Of a file of weights that lacks a series, has fallen behind the data, or is dated a year late.
std::vector<std::string> weight_warnings(const Setup& setup);

/// Whether the parts' latest weights add up to clearly more than the total's own, if it has one.
bool parts_overlap(const PanelData& panel, SeriesId total, std::span<const SignedSeries> parts);

}  // namespace aggcast
