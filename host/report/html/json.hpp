// JSON for the inside of a script element. It is written as text, since a report may hold some
// hundred thousand numbers, each to no more digits than a reader can use.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace aggcast::html {

class Json {
 public:
  /// A member of an object.
  struct Field;

  /// `null`.
  Json() = default;
  Json(int number) : text_(std::to_string(number)) {}
  /// Whatever it holds, it cannot end the script element.
  Json(const std::string& text);
  Json(const std::vector<Json>& items);

  static Json object(std::initializer_list<Field> fields);
  /// To `digits` significant digits, with `null` for a missing one.
  static Json numbers(std::span<const double> values, int digits);
  /// An array of texts or integers.
  template <class Range>
  static Json list(const Range& items) {
    return std::vector<Json>(items.begin(), items.end());
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string text_ = "null";
};

struct Json::Field {
  std::string_view name;
  Json value;
};

/// Enough for a tooltip, where no differences are taken.
inline constexpr int kShownDigits = 6;

/// `{first, values}`: the values of the rows from 0, less the missing ones at both ends.
Json dated(std::span<const double> values, int digits);

}  // namespace aggcast::html
