#pragma once

#include <string>
#include <vector>

#include "host/evaluate/setup.hpp"

namespace aggcast {

/// Of a file of weights that lacks a series, has fallen behind the data, or is dated a year late.
std::vector<std::string> weight_warnings(const Setup& setup);

}  // namespace aggcast
