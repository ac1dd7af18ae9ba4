// What one cell says about a date. The rest of its column settles what that leaves open.
#pragma once

#include <optional>
#include <string_view>

#include "host/core/calendar.hpp"

namespace aggcast {

struct DateText {
  TypedDate date;           ///< May not exist, as the 13th month does not, until it is settled.
  bool open_order = false;  ///< 03/04/2020, held month first.
  bool short_year = false;  ///< The year has two digits.
  bool numeric = false;     ///< 2020 or 202003, which could be a value instead.
  bool serial = false;      ///< A spreadsheet's count of days, such as 43831.
  bool footnoted = false;   ///< 2023*.
};

/// Reads the spellings that docs/data.md lists. A time of day is ignored.
std::optional<DateText> parse_date(std::string_view text);

/// Without a last `*`, `¹`, `1)`, `(p)` or `p`.
std::string_view without_footnote(std::string_view text);

/// 1 to 12 for a month's name, or three or more of its first letters, in any of seven languages.
std::optional<int> month_of_name(std::string_view word);

/// Whether a column's name says that it holds dates.
bool names_dates(std::string_view heading);

}  // namespace aggcast
