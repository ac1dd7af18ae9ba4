#include "host/report/html/json.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

namespace aggcast::html {
namespace {

// Replaces the comma after the last item, if there is one.
void close(std::string& text, char bracket) {
  if (text.back() == ',') text.pop_back();
  text += bracket;
}

}  // namespace

Json::Json(const std::string& text) {
  text_.clear();
  // A file's name need not be UTF-8.
  for (const char letter :
       nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)) {
    if (letter == '<') {
      text_ += "\\u003c";
    } else {
      text_ += letter;
    }
  }
}

Json::Json(const std::vector<Json>& items) : text_("[") {
  for (const Json& item : items) text_.append(item.text_) += ',';
  close(text_, ']');
}

Json Json::object(std::initializer_list<Field> fields) {
  Json json;
  json.text_ = "{";
  for (const Field& field : fields) {
    json.text_.append("\"").append(field.name).append("\":").append(field.value.text_) += ',';
  }
  close(json.text_, '}');
  return json;
}

Json Json::numbers(std::span<const double> values, int digits) {
  Json json;
  json.text_ = "[";
  std::array<char, 32> buffer{};
  for (const double value : values) {
    if (std::isfinite(value)) {
      const auto written =
          std::to_chars(buffer.begin(), buffer.end(), value, std::chars_format::general, digits);
      json.text_.append(buffer.data(), written.ptr) += ',';
    } else {
      json.text_ += "null,";
    }
  }
  close(json.text_, ']');
  return json;
}

Json dated(std::span<const double> values, int digits) {
  int first = 0;
  for (; !values.empty() && !std::isfinite(values.front()); ++first) values = values.subspan(1);
  while (!values.empty() && !std::isfinite(values.back())) values = values.first(values.size() - 1);
  return Json::object({{"first", first}, {"values", Json::numbers(values, digits)}});
}

}  // namespace aggcast::html
