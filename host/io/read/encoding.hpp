#pragma once

#include <string>
#include <string_view>

namespace aggcast {

/// Turns UTF-8, UTF-16 or Windows-1252 into UTF-8 without a byte-order mark, whose every line ends
/// in LF or CRLF. @throws InputError for an empty or binary file.
std::string decode_text(std::string_view path, std::string bytes);

void append_utf8(std::string& out, char32_t code);

}  // namespace aggcast
