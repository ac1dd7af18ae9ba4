// Some rows of a result's table. The page is made from these, so it cannot disagree with the files.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "host/core/table_builder.hpp"

namespace aggcast::html {

class Slice {
 public:
  /// No rows.
  Slice() = default;
  /// Every row. `table` must outlive this.
  explicit Slice(const Table& table);

  [[nodiscard]] bool empty() const { return rows_.empty(); }
  [[nodiscard]] bool has(std::string_view column) const;
  /// What follows `prefix` in the names of the columns that start with it.
  [[nodiscard]] std::vector<std::string> suffixes(std::string_view prefix) const;

  [[nodiscard]] std::vector<double> numbers(std::string_view column) const;
  [[nodiscard]] std::vector<std::string> texts(std::string_view column) const;

  [[nodiscard]] Slice where(std::string_view column, const std::string& text) const;
  /// By the column's texts, as they first appear. Without that column, all rows have an empty one.
  [[nodiscard]] std::vector<std::pair<std::string, Slice>> split(std::string_view column) const;

 private:
  Slice(const Table* table, std::vector<std::size_t> rows)
      : table_(table), rows_(std::move(rows)) {}

  const Table* table_ = nullptr;
  std::vector<std::size_t> rows_;
};

/// A result's tables by target. Each is split once, when it is first needed.
class Tables {
 public:
  explicit Tables(std::span<const NamedTable> tables) : tables_(tables) {}

  /// No rows if the result has no such table.
  const Slice& of(const std::string& table, const std::string& target);

 private:
  std::span<const NamedTable> tables_;
  std::map<std::string, std::map<std::string, Slice>> by_target_;
};

}  // namespace aggcast::html
