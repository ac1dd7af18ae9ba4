#include "host/io/read/layouts/code_column.hpp"

#include <cstdint>

#include "host/core/numbers.hpp"

namespace aggcast {

int CodeColumn::add(std::string_view text) {
  // Most rows of a sorted file repeat the one before.
  if (!codes.empty() && texts[codes.back()] == text) return codes.emplace_back(int{codes.back()});
  auto place = places_.find(text);
  if (place == places_.end()) {
    place = places_.emplace(text, count(texts)).first;
    texts.emplace_back(text);
  }
  return codes.emplace_back(place->second);
}

CodeColumn CodeColumn::at(std::span<const int> rows) const {
  CodeColumn chosen(heading);
  chosen.is_narrowed = is_narrowed;
  chosen.is_of_headings = is_of_headings;
  for (const int row : rows) chosen.add(text(row));
  return chosen;
}

Groups Groups::split_by(const CodeColumn& column) const {
  if (agree_in(column)) return *this;
  Groups finer(count(of));
  finer.firsts.clear();
  std::unordered_map<std::int64_t, int> numbers;
  for (int row = 0; row < count(of); ++row) {
    const std::int64_t pair = std::int64_t{of[row]} * count(column.texts) + column.codes[row];
    const auto [number, is_new] = numbers.try_emplace(pair, finer.size());
    if (is_new) finer.firsts.push_back(row);
    finer.of[row] = number->second;
  }
  return finer;
}

bool Groups::agree_in(const CodeColumn& column) const {
  for (int row = 0; row < count(of); ++row) {
    if (column.codes[row] != column.codes[firsts[of[row]]]) return false;
  }
  return true;
}

}  // namespace aggcast
