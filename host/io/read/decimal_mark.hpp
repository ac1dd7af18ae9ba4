// Settles whether 1,234 is above a thousand, once for a whole table.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/io/read/conventions.hpp"
#include "host/io/read/sheet.hpp"
#include "host/io/read/wide_layout.hpp"

namespace aggcast {

struct DecimalMark {
  char mark = '.';
  std::string evidence;  ///< The cell that settled it, as `"1,5" on line 2`; may be empty.
  std::string warning;   ///< Empty unless the option went against the custom of the format.
};

/// Gathers what the cells of a table show.
class DecimalEvidence {
 public:
  DecimalEvidence(const Sheet& sheet, int series) : sheet_(sheet), crossings_(series) {}

  /// Returns whether the mark is now known, so that no more cells are needed.
  bool settles(std::string_view text, int row, int column, int series);
  /// @throws InputError if the numbers can be read in two ways and nothing tells which.
  [[nodiscard]] DecimalMark mark(std::span<const std::string> headings,
                                 const Conventions& conventions) const;

 private:
  struct OpenCell {
    int row, column;
    std::string text;
    char mark;
  };
  // A series with both 987 and 1.012 is crossing a thousand.
  struct Crossing {
    bool hundreds = false, low_thousands = false;
  };

  const Sheet& sheet_;
  std::vector<Crossing> crossings_;
  std::optional<OpenCell> open_;
  std::optional<DecimalMark> settled_;
};

/// The same for the rows of a wide table.
DecimalMark find_decimal_mark(const Sheet& sheet, const WideLayout& layout,
                              const Conventions& conventions = {});

}  // namespace aggcast
