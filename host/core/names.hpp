// Looks up what a user typed among the valid names, and says what they may have meant.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace aggcast {

/// An exact match, or else the only match that ignores case and takes `_` for a space.
std::optional<int> find_name(std::string_view name, std::span<const std::string> valid);

/// `valid` is not empty.
const std::string& nearest_name(std::string_view name, std::span<const std::string> valid);

/// `unknown model "bost". Did you mean "boost"?`, with the valid names where they are few.
std::string unknown_name(std::string_view kind, std::string_view name,
                         std::span<const std::string> valid);

/// `find_name`, or an InputError that starts with `place`.
int require_name(std::string_view place, std::string_view kind, std::string_view name,
                 std::span<const std::string> valid);

/// The `name` of each entry.
template <class Entries>
std::vector<std::string> names_of(const Entries& entries) {
  std::vector<std::string> names;
  names.reserve(std::size(entries));
  for (const auto& entry : entries) names.emplace_back(entry.name);
  return names;
}

}  // namespace aggcast
