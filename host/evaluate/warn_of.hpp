#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "host/core/text.hpp"

namespace aggcast {

/// Adds the message with the first few names in its `{}`, unless there are none.
inline void warn_of(const std::vector<std::string>& names, fmt::format_string<std::string> message,
                    std::vector<std::string>& warnings) {
  if (!names.empty()) warnings.push_back(fmt::format(message, enumerate(names, 5)));
}

}  // namespace aggcast
