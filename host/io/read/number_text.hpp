// What one cell says about a number, given the decimal mark.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <string_view>

#include "host/core/numbers.hpp"

namespace aggcast {

struct NumberText {
  enum class Kind : std::uint8_t {
    number,
    percent,  ///< `3.5%`, whose value is 3.5.
    flagged,  ///< `4.5 p`, whose value is 4.5.
    missing,
    dash,       ///< Missing to most publishers, and zero to some.
    too_large,  ///< Infinite, or not below `kLargestValue` in size.
    text,
  };
  Kind kind;
  double value;  ///< NaN unless the cell is a number.

  [[nodiscard]] bool is_number() const {
    return kind == Kind::number || kind == Kind::percent || kind == Kind::flagged;
  }
};

/// `decimal_mark` is a point or a comma. The other one may part thousands.
NumberText parse_number(std::string_view text, char decimal_mark);

/// What `parse_number` gives for the likes of `-12.5`, in a third of the time; NaN for all else. Up
/// to 15 digits and their power of ten are exact, so the quotient is correctly rounded (Clinger,
/// 1990).
inline double parse_short_decimal(std::string_view text, char decimal_mark) {
  static constexpr std::array kPowers = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6, 1e7,
                                         1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
  static constexpr std::array kSigns = {1.0, -1.0};  // a branch on the sign is often mispredicted
  if (text.empty() || text.size() > kPowers.size()) return kMissing;
  const auto minus = static_cast<std::size_t>(text[0] == '-');
  std::size_t at = minus;
  std::int64_t digits = 0;
  const auto take_digits = [&] {
    const std::size_t first = at;
    for (; at < text.size() && text[at] >= '0' && text[at] <= '9'; ++at)
      digits = 10 * digits + (text[at] - '0');
    return at - first;
  };
  if (take_digits() == 0) return kMissing;
  std::size_t places = 0;
  if (at < text.size() && text[at] == decimal_mark) {
    ++at;
    places = take_digits();
  }
  return at == text.size() ? kSigns[minus] * static_cast<double>(digits) / kPowers[places]
                           : kMissing;
}

/// What `parse_number` would make of a stored number's text.
inline NumberText stored_number(double value) {
  using enum NumberText::Kind;
  if (std::abs(value) < kLargestValue) return {number, value};
  return {is_missing(value) ? missing : too_large, kMissing};
}

/// Whether the cell is a number, or a mark for none such as `:`. A lone `x` may as well be a code.
bool stands_for_value(std::string_view text);

/// Whether the cell is a number under either decimal mark.
bool could_be_number(std::string_view text);

}  // namespace aggcast
