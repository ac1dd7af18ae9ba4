#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace aggcast {

struct ListItem {
  std::string text;  ///< With its prefix, without its quotes.
  bool quoted = false;
  bool has_prefix = false;  ///< `!` or `-`.
};

/// The comma-separated items of an option's LIST. `place` starts an InputError's message.
std::vector<ListItem> split_items(std::string_view place, std::string_view list);

}  // namespace aggcast
