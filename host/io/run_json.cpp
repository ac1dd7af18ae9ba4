#include "host/io/run_json.hpp"

#include <nlohmann/json.hpp>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/io/config_fields.hpp"
#include "host/io/json_text.hpp"
#include "host/io/nesting.hpp"
#include "host/io/read/file.hpp"
#include "host/io/staging.hpp"

namespace aggcast {
namespace {

using Json = nlohmann::json;
using Members = JsonText::Members;

Members options_of(const Config& config) {
  Members options;
  for_each_field(config, [&](const char* name, const auto& member) {
    if constexpr (requires { member.has_value(); }) {
      if (member) options.emplace_back(name, *member);
    } else if (!member.empty()) {
      options.emplace_back(name, member);
    }
  });
  return options;
}

Members members_of(const DataRecord& record) {
  const PanelData& panel = record.outline;
  std::vector<std::string> labels;
  labels.reserve(panel.sources.size());
  for (const Source& source : panel.sources) labels.push_back(source.label);
  std::vector<Members> all;
  for (SeriesId id = 0; id < count(panel.series); ++id) {
    const SeriesInfo& series = panel.series[id];
    all.push_back({{"name", series.name}, {"file", series.source}, {"values", record.values[id]}});
    if (series.code) all.back().emplace_back("code", static_cast<int>(*series.code) + 1);
  }
  Members data = {{"periods_per_year", panel.calendar.periods_per_year()},
                  {"first_date", panel.calendar.first_day(0).iso()},
                  {"periods", panel.rows},
                  {"weights", record.has_weights      ? "table"
                              : panel.has_own_weights ? "own"
                                                      : "none"},
                  {"labels", labels},
                  {"series", all}};
  if (const auto& links = panel.hierarchy) {
    data.emplace_back("hierarchy",
                      Members{{"children", links->children}, {"parents", links->parents}});
  }
  return data;
}

Members members_of(const Source& input) { return {{"path", input.path}, {"hash", input.hash}}; }

Members members_of(const ModelRecord& model) {
  return {{"label", model.label}, {"spec", model.spec}, {"benchmark", model.benchmark}};
}

Members members_of(const std::pair<std::string, std::string>& user_model) {
  return {{"name", user_model.first}, {"version", user_model.second}};
}

Members members_of(const TargetRecord& target) {
  return {{"name", target.name},
          {"transform", target.transform},
          {"measures", target.measures},
          {"first_origin", target.first_origin},
          {"last_origin", target.last_origin},
          {"components", target.components},
          {"predictors", target.predictors}};
}

template <class Records>
std::vector<Members> list_of(const Records& records) {
  std::vector<Members> list;
  list.reserve(records.size());
  for (const auto& record : records) list.push_back(members_of(record));
  return list;
}

// It is emptied from the leaves up, since Json's destructor allocates unless it is empty.
class Document {
 public:
  explicit Document(const std::string& text) : root_(Json::parse(text)) {}
  ~Document() { empty(root_, 8); }  // NOLINT(bugprone-exception-escape)
  Document(const Document&) = delete;
  Document& operator=(const Document&) = delete;

  [[nodiscard]] const Json& root() const { return root_; }

 private:
  static void empty(Json& json, int depth) {
    if (!json.is_structured() || depth == 0) return;
    for (Json& inner : json) empty(inner, depth - 1);
    json.clear();
  }

  Json root_;
};

// Nothing if it contradicts itself.
std::optional<DataRecord> record_of(const Json& json) {
  constexpr Row kMostPeriods = 120'000;
  const int per_year = json.at("periods_per_year");
  const Row rows = json.at("periods");
  if ((per_year != 1 && per_year != 4 && per_year != 12) || rows < 1 || rows > kMostPeriods)
    return std::nullopt;
  const auto start = parse_typed_date(json.at("first_date").get<std::string>());
  if (!start) return std::nullopt;
  const std::string weights = json.at("weights");
  DataRecord record{.outline = {.calendar = Calendar(per_year, start->first_day),
                                .rows = rows,
                                .has_own_weights = weights == "own"},
                    .has_weights = weights == "table"};
  PanelData& panel = record.outline;
  for (const Json& label : json.at("labels")) panel.sources.push_back({.label = label});
  for (const Json& entry : json.at("series")) {
    const int source = entry.at("file");
    if (source < 0 || source >= count(panel.sources)) return std::nullopt;
    panel.series.push_back(
        {entry.at("name"), source, transform_of_fred_code(entry.value("code", 0))});
    record.values.push_back(entry.at("values"));
  }
  if (json.contains("hierarchy")) {
    HierarchyTable& links = panel.hierarchy.emplace();
    json["hierarchy"].at("children").get_to(links.children);
    json["hierarchy"].at("parents").get_to(links.parents);
    if (links.children.size() != links.parents.size()) return std::nullopt;
    links.source = {.path = "the hierarchy", .lines = std::vector<int>(links.children.size())};
  }
  return panel.series.empty() ? std::nullopt : std::optional(std::move(record));
}

}  // namespace

std::string_view library_version() { return AGGCAST_VERSION; }

std::string hash_of_config(std::string text) {
  std::erase(text, '\r');
  return hash_of(text);
}

std::string run_json(const ResultData& result, std::span<const Source> inputs,
                     std::span<const std::string> files, std::string_view config_hash,
                     double write_seconds) {
  const ContextOptions& context = result.resolved.context;
  Members json = {{"version", library_version()},
                  {"format_version", kFormatVersion},
                  {"command", result.command},
                  {"options", options_of(result.resolved)},
                  {"inputs", list_of(inputs)},
                  {"config_hash", config_hash},
                  {"seed", context.seed.value_or(0)},
                  {"backend", context.device},
                  {"fits_by_rank",
                   result.fits_by_rank.empty() ? std::vector{result.fits} : result.fits_by_rank},
                  {"fits_resumed", result.fits_resumed}};
  const auto add_if_any = [&](const char* key, const auto& items) {
    if (!items.empty()) json.emplace_back(key, items);
  };
  add_if_any("models", list_of(result.models));
  add_if_any("user_models", list_of(result.user_models));
  add_if_any("targets", list_of(result.targets));
  Members timings(result.timings.begin(), result.timings.end());
  timings.emplace_back("write", write_seconds);
  json.emplace_back("timings", timings);
  add_if_any("seconds_by_family",
             Members(result.family_seconds.begin(), result.family_seconds.end()));
  json.emplace_back("warnings", result.warnings);
  json.emplace_back("files", std::vector(files.begin(), files.end()));
  if (result.data) json.emplace_back("data", members_of(*result.data));
  return JsonText(json).text() + "\n";
}

SavedRun SavedRun::read(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / kRunRecord;
  if (std::error_code absent; !is_regular_file(path, absent)) return {};
  const std::string text = read_bytes(path);
  if (line_nested_too_deep(text)) return {};
  try {
    const Document document(text);
    const Json& json = document.root();
    // Every format keeps these three keys.
    const std::string version = json.at("version");
    SavedRun saved{.command = json.at("command")};
    if (const std::int64_t format = json.at("format_version"); format > kFormatVersion) {
      refuse(
          "{}: this run has format {}, and this version reads up to format {}.\nUse aggcast {} or "
          "later, or another folder.",
          path.string(), format, kFormatVersion, version);
    }
    saved.config_hash = json.value("config_hash", "");
    json.at("files").get_to(saved.files);
    for (const Json& input : json.at("inputs")) {
      saved.inputs.push_back({.path = input.at("path"), .hash = input.at("hash")});
    }
    if (json.contains("user_models")) {
      for (const Json& model : json["user_models"])
        saved.user_models.push_back({.name = model.at("name"), .version = model.at("version")});
    }
    if (json.contains("data")) saved.data = record_of(json["data"]);
    return saved;
  } catch (const Json::exception&) {
    return {};
  }
}

}  // namespace aggcast
