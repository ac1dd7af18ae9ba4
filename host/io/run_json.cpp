#include "host/io/run_json.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

#include "host/io/config_fields.hpp"

namespace aggcast {
namespace {

using Json = nlohmann::ordered_json;

Json options_of(const Config& config) {
  Json options = Json::object();
  for_each_field(config, [&](const char* name, const auto& member) {
    if constexpr (requires { member.has_value(); }) {
      if (member) options[name] = *member;
    } else if (!member.empty()) {
      options[name] = member;
    }
  });
  return options;
}

}  // namespace

std::string_view library_version() { return AGGCAST_VERSION; }

std::string run_json(const ResultData& result, std::span<const Source> inputs,
                     std::span<const std::string> files, double write_seconds) {
  const ContextOptions& context = result.resolved.context;
  Json json = {{"version", library_version()}, {"format_version", kFormatVersion},
               {"command", result.command},    {"options", options_of(result.resolved)},
               {"inputs", Json::array()},      {"seed", context.seed.value_or(0)},
               {"backend", context.device},    {"fits_by_rank", Json::array({result.fits})}};
  for (const Source& input : inputs) {
    json["inputs"].push_back({{"path", input.path}, {"hash", input.hash}});
  }
  for (const ModelRecord& model : result.models) {
    json["models"].push_back(
        {{"label", model.label}, {"spec", model.spec}, {"benchmark", model.benchmark}});
  }
  for (const TargetRecord& target : result.targets) {
    json["targets"].push_back({{"name", target.name},
                               {"transform", target.transform},
                               {"measures", target.measures},
                               {"first_origin", target.first_origin},
                               {"last_origin", target.last_origin},
                               {"components", target.components},
                               {"predictors", target.predictors}});
  }
  for (const auto& [name, seconds] : result.timings) json["timings"][name] = seconds;
  json["timings"]["write"] = write_seconds;
  for (const auto& [name, seconds] : result.family_seconds)
    json["seconds_by_family"][name] = seconds;
  json["warnings"] = result.warnings;
  json["files"] = files;
  // A file's name need not be UTF-8.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

SavedRun SavedRun::read(const std::filesystem::path& folder) {
  try {
    const Json json = Json::parse(std::ifstream(folder / "run.json"));
    SavedRun saved{.files = json.at("files").get<std::vector<std::string>>()};
    for (const Json& input : json.at("inputs")) {
      saved.inputs.push_back({.path = input.at("path"), .hash = input.at("hash")});
    }
    return saved;
  } catch (const std::exception&) {
    return {};
  }
}

}  // namespace aggcast
