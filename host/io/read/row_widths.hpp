// Checks that each row of a wide table has its cells under their headings.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "host/io/read/wide_layout.hpp"

namespace aggcast {

class RowWidths {
 public:
  /// It must not outlive either.
  RowWidths(const Sheet& sheet, const WideLayout& layout);

  /// Takes a row of data, and pads it if it ends early. `finish` judges whether it may.
  void add(int row, Cells& cells);
  /// @throws InputError for a row with too few cells, or with a value past the last name.
  void check(int row, const Cells& cells);
  /// @throws InputError if a row that ends early may have lost cells.
  void finish(std::vector<std::string>& warnings);

  [[noreturn]] void refuse_unnamed(int column, int row, std::string_view text) const;

  [[nodiscard]] const Cells& header() const { return header_; }
  /// Columns past the last name that hold text.
  [[nodiscard]] const std::set<int>& unnamed_flags() const { return unnamed_flags_; }

 private:
  [[nodiscard]] std::optional<int> damaged_row() const;

  const Sheet& sheet_;
  const WideLayout& layout_;
  const int width_;
  Cells header_;
  std::set<int> unnamed_flags_;
  std::vector<int> short_rows_;
  std::optional<int> padded_row_;
  bool has_plain_row_ = false, has_full_row_ = false, writes_empty_ends_ = false;
};

}  // namespace aggcast
