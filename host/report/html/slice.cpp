#include "host/report/html/slice.hpp"

#include <algorithm>
#include <numeric>

namespace aggcast::html {

Slice::Slice(const Table& table) : table_(&table), rows_(table.rows()) {
  std::iota(rows_.begin(), rows_.end(), 0);
}

bool Slice::has(std::string_view column) const {
  return table_ != nullptr && std::ranges::count(table_->columns(), column) > 0;
}

std::vector<std::string> Slice::suffixes(std::string_view prefix) const {
  std::vector<std::string> found;
  if (table_ == nullptr) return found;
  for (const std::string& column : table_->columns()) {
    if (column.starts_with(prefix)) found.push_back(column.substr(prefix.size()));
  }
  return found;
}

std::vector<double> Slice::numbers(std::string_view column) const {
  std::vector<double> values;
  values.reserve(rows_.size());
  for (const std::size_t row : rows_) values.push_back(table_->number(row, column));
  return values;
}

std::vector<std::string> Slice::texts(std::string_view column) const {
  std::vector<std::string> values;
  values.reserve(rows_.size());
  for (const std::size_t row : rows_) values.push_back(table_->text(row, column));
  return values;
}

Slice Slice::where(std::string_view column, const std::string& text) const {
  std::vector<std::size_t> kept;
  for (const std::size_t row : rows_) {
    if (table_->text(row, column) == text) kept.push_back(row);
  }
  return {table_, std::move(kept)};
}

std::vector<std::pair<std::string, Slice>> Slice::split(std::string_view column) const {
  if (empty()) return {};
  if (!has(column)) return {{"", *this}};
  std::vector<std::pair<std::string, Slice>> parts;
  std::unordered_map<std::string_view, std::size_t> places;
  std::size_t place = 0;
  for (const std::size_t row : rows_) {
    const std::string& text = table_->text(row, column);
    if (parts.empty() || parts[place].first != text) {
      place = places.try_emplace(text, parts.size()).first->second;
      if (place == parts.size()) parts.emplace_back(text, Slice(table_, {}));
    }
    parts[place].second.rows_.push_back(row);
  }
  return parts;
}

const Slice& Tables::of(const std::string& table, const std::string& target) {
  const auto [entry, is_new] = by_target_.try_emplace(table);
  const auto found = std::ranges::find(tables_, table, &NamedTable::name);
  if (is_new && found != tables_.end()) {
    for (auto& [name, rows] : Slice(found->table).split("target")) {
      entry->second[name] = std::move(rows);
    }
  }
  return entry->second[target];
}

}  // namespace aggcast::html
