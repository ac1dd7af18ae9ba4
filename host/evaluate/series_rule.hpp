#pragma once

#include <string>

#include "host/core/text.hpp"

namespace aggcast {

/// An option's `WORD` or `LIST=WORD`. A name may hold `=`, so the last one parts them.
struct SeriesRule {
  explicit SeriesRule(const std::string& text) {
    const std::size_t sign = text.rfind('=');
    is_listed = sign != std::string::npos;
    list = is_listed ? text.substr(0, sign) : "*";
    word = trim(is_listed ? text.substr(sign + 1) : text);
  }

  bool is_listed;
  std::string list, word;
};

}  // namespace aggcast
