#include "host/report/html/page_text.hpp"

#include <string_view>

namespace aggcast::html {

std::string page_around(const std::string& json) {
  constexpr std::string_view kPlace = "{{figures}}";
  std::string text =
#include "page.inc"
      ;
  return text.replace(text.find(kPlace), kPlace.size(), json);
}

}  // namespace aggcast::html
