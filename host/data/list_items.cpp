#include "host/data/list_items.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/text.hpp"

namespace aggcast {

std::vector<ListItem> split_items(std::string_view place, std::string_view list) {
  std::vector<ListItem> items;
  for (std::string_view rest = list;; rest.remove_prefix(1)) {
    rest = trim(rest);
    ListItem& item = items.emplace_back();
    item.has_prefix = rest.starts_with('!') || rest.starts_with('-');
    const std::size_t start = item.has_prefix ? 1 : 0;
    item.quoted = rest.substr(start).starts_with('"');
    if (item.quoted) {
      item.text = rest.substr(0, start);
      for (rest.remove_prefix(start); rest.starts_with('"');) {
        const std::size_t end = rest.find('"', 1);
        if (end == std::string_view::npos) refuse("{}: a quote in {} is not closed.", place, list);
        item.text += rest.substr(1, end - 1);
        rest.remove_prefix(end + 1);
        if (rest.starts_with('"')) item.text += '"';
      }
      rest = trim(rest);
    } else {
      const std::size_t end = std::min(rest.find(','), rest.size());
      item.text = trim(rest.substr(0, end));
      rest.remove_prefix(end);
    }
    if (item.text.empty()) refuse("{}: \"{}\" has an empty name in it.", place, list);
    if (rest.empty()) return items;
    if (!rest.starts_with(','))
      refuse("{}: a comma must follow the quoted name in {}.", place, list);
  }
}

}  // namespace aggcast
