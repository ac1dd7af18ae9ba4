// A config as people type it, on Windows or in a word processor.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include <aggcast/config.hpp>

namespace aggcast {

/// Mends the curly quotes, no-break spaces and backslashes of a line that is not valid TOML.
/// Returns whether it changed. `line` counts from 1.
bool mend_line(std::string& text, int line);

/// Gives forward slashes to each path that names nothing in `folder` as it stands.
void mend_paths(const std::filesystem::path& folder, Config& config);

/// Respells dates such as `1 Oct 2018` as the options take them. `path` is for messages.
/// @throws InputError for one that can be read in two ways, unless the key `dates` says which.
void mend_dates(const std::string& path, Config& config);

}  // namespace aggcast
