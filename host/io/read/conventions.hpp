// What the user says of dates and numbers, for the files that do not settle it themselves.
#pragma once

#include <optional>
#include <string_view>

namespace aggcast {

struct Conventions {
  std::optional<bool> day_first;
  std::optional<char> decimal_mark;
  bool has_options = false;  ///< Whether the options apply to the file, so a message may name them.

  /// From `--dates` and `--decimal`, which may be empty. @throws InputError for another word.
  static Conventions parse(std::string_view dates, std::string_view decimal);
};

}  // namespace aggcast
