#include "host/core/calendar.hpp"

#include <algorithm>
#include <chrono>

#include "host/core/errors.hpp"
#include "host/core/text.hpp"

namespace aggcast {
namespace {

// Removes up to `most` digits from the front of `text`; nothing if there are fewer than `least`.
std::optional<int> take_digits(std::string_view& text, std::size_t least, std::size_t most) {
  const std::size_t size = std::min({text.find_first_not_of("0123456789"), text.size(), most});
  if (size < least) return std::nullopt;
  const auto value = to_integer(text.substr(0, size));
  text.remove_prefix(size);
  return static_cast<int>(*value);
}

bool take(std::string_view& text, std::string_view any_of) {
  if (text.empty() || any_of.find(text.front()) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

std::optional<TypedDate> parse_unchecked(std::string_view& text) {
  const auto year = take_digits(text, 4, 4);
  if (!year) return std::nullopt;
  if (text.empty()) return TypedDate{{*year}, 12};
  const bool dash = take(text, "-");
  if (take(text, "Qq")) {
    const auto quarter = take_digits(text, 1, 1);
    if (!quarter) return std::nullopt;
    return TypedDate{{*year, 3 * *quarter - 2}, 3};
  }
  const auto month = take_digits(text, 1, 2);
  if (!dash || !month) return std::nullopt;
  if (!take(text, "-")) return TypedDate{{*year, *month}, 1};
  const auto day = take_digits(text, 1, 2);
  if (!day) return std::nullopt;
  return TypedDate{{*year, *month, *day}, 0};
}

}  // namespace

Date Date::of_day_number(int day) {
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(day))};
  return {static_cast<int>(date.year()), static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day()))};
}

int Date::day_number() const {
  const std::chrono::sys_days days = std::chrono::year(year) / month / day;
  return static_cast<int>(days.time_since_epoch().count());
}

bool Date::valid() const {
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return false;
  return (std::chrono::year(year) / month / day).ok();
}

std::string Date::iso() const { return fmt::format("{:04}-{:02}-{:02}", year, month, day); }

Date TypedDate::last_month() const {
  return {first_day.year, first_day.month + std::max(months - 1, 0), first_day.day};
}

std::optional<TypedDate> parse_typed_date(std::string_view text) {
  text = trim(text);
  const auto date = parse_unchecked(text);
  return date && text.empty() && date->first_day.valid() ? date : std::nullopt;
}

TypedDate require_date(std::string_view place, std::string_view text) {
  if (const auto date = parse_typed_date(text)) return *date;
  refuse("{}: \"{}\" is not a date.\nWrite it as 2020-03, 2020Q1, 2020 or 2020-03-01.", place,
         text);
}

Calendar::Calendar(int periods_per_year, Date start) : periods_per_year_(periods_per_year) {
  first_period_ = row_of(start);
}

Calendar Calendar::undated() {
  Calendar calendar;
  calendar.dated_ = false;
  return calendar;
}

Calendar Calendar::of_days(std::vector<Date> days, bool is_weekly) {
  Calendar calendar;
  calendar.days_ = std::make_shared<const std::vector<Date>>(std::move(days));
  calendar.weekly_ = is_weekly;
  return calendar;
}

std::string_view Calendar::frequency_name() const {
  if (days_) return weekly_ ? "weekly" : "daily";
  if (!dated_) return "undated";
  if (periods_per_year_ == 12) return "monthly";
  return periods_per_year_ == 4 ? "quarterly" : "annual";
}

Row Calendar::row_of(Date date) const {
  if (days_) return static_cast<Row>(std::ranges::upper_bound(*days_, date) - days_->begin()) - 1;
  return date.year * periods_per_year_ + (date.month - 1) * periods_per_year_ / 12 - first_period_;
}

Date Calendar::first_day(Row row) const {
  if (days_) return days_->at(row);
  return {(first_period_ + row) / periods_per_year_, season(row) * 12 / periods_per_year_ + 1};
}

std::vector<std::string> Calendar::first_days(Row rows) const {
  std::vector<std::string> days(rows);
  for (Row row = 0; row < rows; ++row) days[row] = first_day(row).iso();
  return days;
}

std::string Calendar::label(Row row) const {
  if (!dated_) return fmt::format("row {}", row + 1);
  const Date date = first_day(row);
  if (days_) return date.iso();
  if (periods_per_year_ == 12) return fmt::format("{:04}-{:02}", date.year, date.month);
  if (periods_per_year_ == 4) return fmt::format("{:04}Q{}", date.year, season(row) + 1);
  return fmt::format("{:04}", date.year);
}

int Calendar::season(Row row) const { return (first_period_ + row) % periods_per_year_; }

}  // namespace aggcast
