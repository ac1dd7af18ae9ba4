#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <aggcast/export.hpp>

namespace aggcast {

struct TableData;

/// Immutable columns. A result has those of the CSV file of the same name (docs/files.md). Later
/// versions may add columns, so address them by name. Copies share their data.
class AGGCAST_API Table {
 public:
  enum class Kind { text, date, integer, number };

  struct Column {
    std::string name;
    Kind kind = Kind::number;
    std::vector<double> numbers;  ///< The cells of an integer or number column; NaN if empty.
    /// The cells of a text or date column, each a position in `labels`.
    std::vector<std::uint32_t> codes;
    std::vector<std::string> labels;
  };

  /// @throws InputError for no columns, lengths that differ, or a code without a label.
  explicit Table(std::vector<Column> columns);

  [[nodiscard]] std::size_t rows() const;
  [[nodiscard]] std::vector<std::string> columns() const;

  /// It lasts as long as any copy of the table.
  /// @throws InputError, as do the three accessors below, for an unknown column or row.
  [[nodiscard]] const Column& column(std::string_view name) const;
  [[nodiscard]] Kind kind(std::string_view column) const;
  /// A cell of an integer or number column; NaN if it is empty.
  [[nodiscard]] double number(std::size_t row, std::string_view column) const;
  /// A cell of a text or date column. Dates read `2020-03-01`.
  [[nodiscard]] const std::string& text(std::size_t row, std::string_view column) const;

  /// UTF-8 with a header. Numbers read back exactly; a missing value is an empty cell.
  [[nodiscard]] std::string csv() const;

 private:
  friend struct Handles;
  explicit Table(std::shared_ptr<const TableData> data);

  std::shared_ptr<const TableData> data_;
};

}  // namespace aggcast
