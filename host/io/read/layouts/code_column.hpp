// Columns of text that repeats, and the groups into which they divide their rows.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace aggcast {

class CodeColumn {
 public:
  explicit CodeColumn(std::string name = {}) : heading(std::move(name)) {}

  /// Adds a row, and returns its code.
  int add(std::string_view text);
  [[nodiscard]] const std::string& text(int row) const { return texts[codes[row]]; }
  /// The column of just those rows.
  [[nodiscard]] CodeColumn at(std::span<const int> rows) const;

  std::string heading;
  std::vector<std::string> texts;  ///< Distinct, in the order in which they came.
  std::vector<int> codes;          ///< Each row's place in `texts`.
  bool is_narrowed = false;        ///< `--where` chose among its codes.
  bool is_of_headings = false;     ///< It tells apart a long file's columns of values.

 private:
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };
  std::unordered_map<std::string, int, Hash, std::equal_to<>> places_;
};

/// Rows that agree in some columns, numbered in the order in which they came.
struct Groups {
  /// All in one.
  explicit Groups(int rows) : of(rows), firsts(rows > 0 ? 1 : 0) {}

  [[nodiscard]] int size() const { return static_cast<int>(firsts.size()); }
  [[nodiscard]] Groups split_by(const CodeColumn& column) const;
  [[nodiscard]] bool agree_in(const CodeColumn& column) const;

  std::vector<int> of;      ///< Each row's group.
  std::vector<int> firsts;  ///< Each group's first row.
};

}  // namespace aggcast
