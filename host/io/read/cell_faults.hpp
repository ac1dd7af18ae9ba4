// What is said of a cell that is not a plain number. `cell` reads `a.csv:3: column 2 holds "x"`.
#pragma once

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/io/read/decimal_mark.hpp"
#include "host/io/read/number_text.hpp"

namespace aggcast {

[[noreturn]] inline void refuse_as_text(const std::string& cell, std::string_view text,
                                        const DecimalMark& decimal) {
  if (could_be_number(text) && !decimal.evidence.empty()) {
    refuse("{}, but {} has a decimal {}.\nWrite every number with the same decimal mark.", cell,
           decimal.evidence, decimal.mark == '.' ? "point" : "comma");
  }
  refuse("{}, which is not a number.\nCorrect the cell, or leave it empty for a missing value.",
         cell);
}

[[noreturn]] inline void refuse_as_too_large(const std::string& cell) {
  refuse("{}, but values must be finite and below {} in size.\n{}", cell, kLargestValue,
         "Correct the cell, or leave it empty for a missing value.");
}

/// The warning for a dash, a flag or a percentage.
inline std::string reading_of(const std::string& cell, NumberText::Kind kind) {
  if (kind == NumberText::Kind::flagged)
    return cell + "; such numbers are read without their flags.";
  return cell + (kind == NumberText::Kind::dash
                     ? "; dashes are read as missing, not as 0."
                     : "; such cells are read in per cent, not divided by 100.");
}

}  // namespace aggcast
