#include "host/core/names.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"

namespace aggcast {
namespace {

// Insertions, deletions, substitutions and swaps of neighbours.
int edit_distance(std::string_view from, std::string_view to) {
  std::vector<int> older(to.size() + 1), previous(to.size() + 1), current(to.size() + 1);
  for (int j = 0; j <= count(to); ++j) previous[j] = j;
  for (int i = 1; i <= count(from); ++i) {
    current[0] = i;
    for (int j = 1; j <= count(to); ++j) {
      const int substitution = previous[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
      current[j] = std::min({previous[j] + 1, current[j - 1] + 1, substitution});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        current[j] = std::min(current[j], older[j - 2] + 1);
      }
    }
    older.swap(previous);
    previous.swap(current);
  }
  return previous.back();
}

bool equal_as_typed(std::string_view left, std::string_view right) {
  const auto fold = [](char letter) -> int {
    if (letter == '_') return ' ';
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
  };
  return std::ranges::equal(left, right, {}, fold, fold);
}

}  // namespace

const std::string& nearest_name(std::string_view name, std::span<const std::string> valid) {
  constexpr std::size_t kComparedLetters = 200;
  const std::string typed = to_lower(name.substr(0, kComparedLetters));
  const auto distance = [&](const std::string& candidate) {
    const std::string other = to_lower(std::string_view(candidate).substr(0, kComparedLetters));
    // Leaving off the end of a name is a smaller slip than its letter count suggests.
    const bool shortened = typed.size() >= 3 && other.starts_with(typed);
    const int edits = edit_distance(typed, other);
    return std::pair(shortened ? std::min(2 * edits, 3) : 2 * edits, edits);
  };
  return *std::ranges::min_element(valid, {}, distance);
}

std::optional<int> find_name(std::string_view name, std::span<const std::string> valid) {
  std::optional<int> folded;
  int folded_matches = 0;
  for (int i = 0; i < count(valid); ++i) {
    if (valid[i] == name) return i;
    if (equal_as_typed(valid[i], name)) {
      folded = i;
      ++folded_matches;
    }
  }
  return folded_matches == 1 ? folded : std::nullopt;
}

std::string unknown_name(std::string_view kind, std::string_view name,
                         std::span<const std::string> valid) {
  constexpr std::size_t kListed = 20;
  std::string message = fmt::format("unknown {} \"{}\".", kind, name);
  if (valid.empty()) return message;
  message += fmt::format(" Did you mean \"{}\"?", nearest_name(name, valid));
  if (valid.size() > 1 && valid.size() <= kListed) {
    message += fmt::format("\nThe choices are {}.", enumerate(valid, kListed));
  }
  return message;
}

int require_name(std::string_view place, std::string_view kind, std::string_view name,
                 std::span<const std::string> valid) {
  if (const auto index = find_name(name, valid)) return *index;
  refuse("{}: {}", place, unknown_name(kind, name, valid));
}

}  // namespace aggcast
