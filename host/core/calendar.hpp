// Dates, and the regular periods that a panel's rows stand for.
#pragma once

#include <compare>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace aggcast {

/// A position on a calendar. It may lie before or after the data.
using Row = int;

/// The rows from `first` to `last`.
struct RowSpan {
  Row first = 0, last = 0;

  [[nodiscard]] bool holds(Row row) const { return first <= row && row <= last; }
};

struct Date {
  int year = 0, month = 1, day = 1;

  static Date of_day_number(int day);

  [[nodiscard]] bool valid() const;
  /// Days since 1970-01-01.
  [[nodiscard]] int day_number() const;
  [[nodiscard]] std::string iso() const;
  /// Since January of year 0.
  [[nodiscard]] int month_number() const { return 12 * year + month - 1; }
  friend bool operator==(const Date&, const Date&) = default;
  friend std::strong_ordering operator<=>(const Date&, const Date&) = default;
};

/// A date with the precision of its spelling: `2020Q2` is three months from 2020-04-01.
struct TypedDate {
  Date first_day;
  int months = 0;  ///< 12, 3, 1, or 0 for a single day.

  /// A day in the last month that it covers.
  [[nodiscard]] Date last_month() const;
};

/// Reads `2020`, `2020Q1`, `2020-03` or `2020-03-01`.
std::optional<TypedDate> parse_typed_date(std::string_view text);
/// The same, or an InputError that starts with `place`.
TypedDate require_date(std::string_view place, std::string_view text);

class Calendar {
 public:
  Calendar() = default;
  /// Row 0 is the period that contains `start`. `periods_per_year` is 1, 4 or 12.
  Calendar(int periods_per_year, Date start);

  /// For rows that are only numbered.
  static Calendar undated();
  /// A row for each of these days, which ascend. It has no seasons and no rows outside them, so it
  /// serves to show and convert data, and no run is made on it.
  static Calendar of_days(std::vector<Date> days, bool is_weekly);

  [[nodiscard]] bool is_dated() const { return dated_; }
  [[nodiscard]] bool is_of_days() const { return days_ != nullptr; }
  [[nodiscard]] int periods_per_year() const { return periods_per_year_; }
  /// `daily`, `weekly`, `monthly`, `quarterly` or `annual`.
  [[nodiscard]] std::string_view frequency_name() const;
  [[nodiscard]] Row row_of(Date date) const;
  [[nodiscard]] Date first_day(Row row) const;
  /// The first days of rows [0, rows), as `2020-03-01`.
  [[nodiscard]] std::vector<std::string> first_days(Row rows) const;
  /// As people write it: `2020-03`, `2020Q1` or `2020`.
  [[nodiscard]] std::string label(Row row) const;
  /// The month or quarter of the year, from 0.
  [[nodiscard]] int season(Row row) const;

  friend bool operator==(const Calendar&, const Calendar&) = default;

 private:
  int periods_per_year_ = 1;
  int first_period_ = 0;  // periods since the start of year 0
  bool dated_ = true, weekly_ = false;
  std::shared_ptr<const std::vector<Date>> days_;
};

}  // namespace aggcast
