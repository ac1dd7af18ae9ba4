#pragma once

#include <string>

namespace aggcast::html {

/// The page, as CMake put it together from host/report/page and D3, around `json`.
std::string page_around(const std::string& json);

}  // namespace aggcast::html
