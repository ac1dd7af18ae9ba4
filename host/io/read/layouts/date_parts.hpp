// A year in one cell and a month or quarter in another.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace aggcast {

struct Season {
  int months = 1;  ///< 1, 3, 6, or 12 for the whole year.
  int number = 1;
  bool is_named = false;  ///< `March` and `M03` are surely months, while `M3` may be money.

  /// `2020M3`, `2020Q1` or `2020`.
  [[nodiscard]] std::string in_year(int year) const;
};

/// `Mar`, `M03`, `MONAT03`, `Q1`, `1st quarter`, `Jan-Mar` or `IV`; for the whole year, `M13` or
/// `Annual`.
std::optional<Season> parse_season(std::string_view text);
/// `I` to `XII`.
std::optional<int> parse_roman(std::string_view text);
std::optional<int> parse_year(std::string_view text);
/// The months in a period under a heading such as `Month` or `Quarter`, or else 0.
int months_under(std::string_view heading);

}  // namespace aggcast
