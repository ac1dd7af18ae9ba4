#pragma once

#include <memory>
#include <optional>
#include <string>

#include "host/io/read/sheet.hpp"

namespace aggcast {

/// Finds the separator and the rows of decoded text. Cells are split only when a row is read, so
/// the sheet takes no more memory than the text. Blank lines are not rows.
/// @throws InputError for a quote that is never closed, or a file past the limits.
std::unique_ptr<Sheet> open_csv(std::string path, std::string text,
                                std::optional<char> separator = std::nullopt);

}  // namespace aggcast
