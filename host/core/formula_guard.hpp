// A spreadsheet takes a CSV cell such as `=a` or `-b` for a formula, unless an apostrophe leads it.
#pragma once

#include <string>
#include <string_view>

namespace aggcast {

/// Text that only looks guarded needs a guard too, so that taking one off is always right.
inline bool needs_guard(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

inline std::string guarded(const std::string& text) {
  return needs_guard(text) ? '\'' + text : text;
}

inline std::string_view unguarded(std::string_view cell) {
  return cell.starts_with('\'') && needs_guard(cell) ? cell.substr(1) : cell;
}

}  // namespace aggcast
