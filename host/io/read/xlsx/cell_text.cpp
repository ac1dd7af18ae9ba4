#include "host/io/read/xlsx/cell_text.hpp"

#include <charconv>
#include <cstdint>

#include "host/io/read/encoding.hpp"
#include "host/io/read/xlsx/package.hpp"

namespace aggcast::xlsx {

std::string unescape(std::string_view text) {
  constexpr std::size_t kSize = std::string_view("_x000D_").size();
  std::string plain;
  while (!text.empty()) {
    std::uint16_t code = 0;
    const bool escaped =
        text.size() >= kSize && text.starts_with("_x") && text[kSize - 1] == '_' &&
        std::from_chars(&text[2], &text[kSize - 1], code, 16).ptr == &text[kSize - 1];
    if (escaped) {
      append_utf8(plain, code == 0 || (code & 0xF800) == 0xD800 ? U'\uFFFD' : code);
    } else {
      plain += text.front();
    }
    text.remove_prefix(escaped ? kSize : 1);
  }
  return plain;
}

std::string text_of(pugi::xml_node string) {
  std::string text;
  for (const pugi::xml_node part : string) {
    if (is_named(part, "t")) text += unescape(part.child_value());
    if (is_named(part, "r")) text += unescape(child(part, "t").child_value());
  }
  return text;
}

}  // namespace aggcast::xlsx
