#include "host/io/read/conventions.hpp"

#include <string>
#include <vector>

#include "host/core/names.hpp"

namespace aggcast {

Conventions Conventions::parse(std::string_view dates, std::string_view decimal) {
  const std::vector<std::string> orders = {"day-first", "month-first"}, marks = {"point", "comma"};
  Conventions said{.has_options = true};
  if (!dates.empty()) said.day_first = require_name("--dates", "order", dates, orders) == 0;
  if (!decimal.empty()) {
    said.decimal_mark = require_name("--decimal", "mark", decimal, marks) == 0 ? '.' : ',';
  }
  return said;
}

}  // namespace aggcast
