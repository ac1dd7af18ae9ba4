#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "host/io/config_fields.hpp"
#include "host/io/run_folder.hpp"
#include "host/io/run_json.hpp"
#include "host/report/html/sections.hpp"

namespace aggcast::html {
namespace {

// The page is handed on, and is the same wherever its inputs lie.
std::string file_name(const std::string& path) {
  const std::filesystem::path normal = std::filesystem::path(path).lexically_normal();
  return (normal.has_filename() ? normal : normal.parent_path()).filename();
}

template <class Member>
std::vector<std::string> texts_of(const Member& member) {
  if constexpr (requires { member.has_value(); }) {
    if (!member) return {};
    return {fmt::format("{}", *member)};
  } else if constexpr (std::is_same_v<Member, std::string>) {
    if (member.empty()) return {};
    return {member};
  } else {
    return member;
  }
}

Json options_of(const Config& config) {
  // The models have a table of their own, and threads change no result.
  const std::set<std::string> left_out = {"model", "threads", "out"};
  const std::set<std::string> paths = {"assume", "since", "vintages"};
  std::vector<Json> options;
  for_each_field(config, [&](const std::string& name, const auto& member) {
    std::vector<std::string> texts = texts_of(member);
    if (texts.empty() || left_out.contains(name)) return;
    if (paths.contains(name)) std::ranges::transform(texts, texts.begin(), file_name);
    options.push_back(Json::object({{"name", name}, {"values", Json::list(texts)}}));
  });
  return options;
}

}  // namespace

Json record(const ResultData& result) {
  std::vector<Source> files = input_files(result);
  files.insert(files.end(), result.forecast_files.begin(), result.forecast_files.end());
  std::vector<Json> inputs;
  inputs.reserve(files.size());
  for (const Source& file : files) {
    inputs.push_back(Json::object({{"name", file_name(file.path)}, {"hash", file.hash}}));
  }
  return Json::object({{"version", std::string(library_version())},
                       {"options", options_of(result.resolved)},
                       {"inputs", inputs}});
}

}  // namespace aggcast::html
