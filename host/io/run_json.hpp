// run.json: what a run resolved, and on which inputs.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "host/io/result_data.hpp"

namespace aggcast {

/// Raised whenever an earlier version would misread a run folder as this one writes it.
inline constexpr int kFormatVersion = 1;

std::string_view library_version();

/// Whatever its lines end in, which version control may change.
std::string hash_of_config(std::string text);

/// `inputs` have their paths relative to the run's folder, and `files` are all that it holds.
std::string run_json(const ResultData& result, std::span<const Source> inputs,
                     std::span<const std::string> files, std::string_view config_hash,
                     double write_seconds);

/// What an earlier run's folder says of itself. It is empty if run.json is missing or damaged.
struct SavedRun {
  /// @throws InputError if the file cannot be read, or is of a later format.
  static SavedRun read(const std::filesystem::path& folder);

  std::string command, config_hash;
  std::vector<Source> inputs;
  std::vector<std::string> files;
  std::optional<DataRecord> data;
  std::vector<UserModel> user_models;  ///< Without their functions.
};

}  // namespace aggcast
