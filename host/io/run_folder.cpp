#include "host/io/run_folder.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

#include "host/core/errors.hpp"
#include "host/core/handles.hpp"
#include "host/core/stopwatch.hpp"
#include "host/core/table_columns.hpp"
#include "host/core/text.hpp"
#include "host/data/table_source.hpp"
#include "host/io/config_file.hpp"
#include "host/io/earlier_run.hpp"
#include "host/io/input_copies.hpp"
#include "host/io/read/data_entry.hpp"
#include "host/io/read/file.hpp"
#include "host/io/read/table_file.hpp"
#include "host/io/run_json.hpp"
#include "host/io/whole_runs.hpp"
#include "host/models/spec.hpp"

namespace aggcast {
namespace {

namespace fs = std::filesystem;

constexpr const char *kConfig = "config.toml", *kReport = "report.html";

bool same_file(const fs::path& left, const fs::path& right) {
  std::error_code missing;
  return fs::equivalent(file_of(left), file_of(right), missing);
}

bool is_input(const ResultData& result, const fs::path& path) {
  const auto is_file = [&](const std::string& input) {
    return same_file(result.working_folder / input, path);
  };
  const auto is_path = [&](const std::string& kept) {
    return !result.asked.read.tables.contains(kept) && is_file(kept);
  };
  if (std::ranges::any_of(result.kept_files, is_path) ||
      std::ranges::any_of(result.asked.options.assume, is_path) ||
      std::ranges::any_of(std::views::keys(result.vintage_files), is_path)) {
    return true;
  }
  return std::ranges::any_of(input_files(result), [&](const Source& input) {
    return !is_in_memory(input) && is_file(input.path);
  });
}

// `compare` calls a file named forecasts.csv after its folder, but a table by its own name.
std::string label_of(const Source& input, const ResultData& result) {
  const bool needs_one = result.command == "compare" && input.table && input.label.empty() &&
                         stem_of_table(input.path) == "forecasts";
  return needs_one ? "forecasts" : input.label;
}

// Links are resolved where `..` from the folder would pass them. The input's own are kept, since a
// rerun should read what latest.csv then points to.
fs::path path_from(const fs::path& folder, const fs::path& input) {
  const fs::path start = weakly_canonical(fs::absolute(folder));
  fs::path way;
  for (const fs::path& part : fs::absolute(input)) {
    way /= part;
    std::error_code fault;
    const fs::path real = weakly_canonical(way, fault);
    const bool holds_folder = std::ranges::mismatch(real, start).in1 == real.end();
    if (!fault && (part == ".." || holds_folder)) way = real;
  }
  return way.lexically_normal().lexically_proximate(start);
}

// The config and the inputs, with the paths by which the folder's own files name them.
std::pair<Config, std::vector<Source>> as_saved(const ResultData& result, const fs::path& folder,
                                                InputCopies& copies) {
  const auto from_folder = [&](const std::string& path) -> std::string {
    return path_from(folder, result.working_folder / path);
  };
  const auto saved = [&](const Source& input) {
    return is_in_memory(input) ? copies.add(input)
                               : Source{.path = from_folder(input.path), .hash = input.hash};
  };
  const auto saved_by_name = [&](const std::string& path, const std::string& hash) {
    const Tables& tables = result.asked.read.tables;
    return saved(tables.contains(path) ? table_source(path, tables.at(path))
                                       : Source{.path = path, .hash = hash});
  };
  const auto saved_path = [&](const std::string& path) { return saved_by_name(path, "").path; };
  Config config = result.asked;
  std::vector<Source> inputs = input_files(result);
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    Source& input = inputs[i];
    const std::string label = label_of(input, result);
    input = saved(input);
    if (!config.options.losses.empty() && result.command == "compare") {
      config.options.losses = input.path;
    } else if (i < result.data_files.size()) {
      config.data.push_back(DataEntry{label, input.path}.text());
    } else if (result.hierarchy_file && i + 1 == inputs.size()) {
      config.read.hierarchy = input.path;
    } else {
      config.read.weights = input.path == "own" ? "./own" : input.path;
    }
  }
  for (std::string& path : config.options.assume) path = saved_path(path);
  config.options.model = with_files_moved(config.options.model, saved_path);
  if (std::string& since = config.options.since; names_a_run(since)) {
    // The run itself, wherever a link to it points later.
    since = proximate(fs::absolute(result.working_folder / since), fs::absolute(folder));
    if (!names_a_run(since)) since.insert(0, "./");
  }
  for (const Source& file : result.forecast_files) inputs.push_back(saved(file));
  if (std::string& vintages = config.read.vintages; !vintages.empty()) {
    std::vector<Source> members;
    for (const std::string& name : tables_in_folder(vintages, config.read)) {
      if (result.vintage_files.contains(name))
        members.push_back(table_source(name, config.read.tables.at(name)));
    }
    vintages = members.empty() ? saved_path(vintages) : copies.add_folder(vintages, members);
  }
  for (const auto& [path, hash] : result.vintage_files) inputs.push_back(saved_by_name(path, hash));
  return {std::move(config), std::move(inputs)};
}

// Whatever run.json may list, only these are ever replaced.
std::set<fs::path> results_of(const SavedRun& earlier, const fs::path& folder) {
  std::set<fs::path> results;
  for (const fs::path name : earlier.files) {
    const bool is_result =
        name.extension() == ".csv" || name == kReport || name == kConfig || name == kRunRecord;
    if (!is_result || name.has_parent_path()) continue;
    const fs::file_status status = symlink_status(folder / name);
    if (exists(status) && !is_directory(status)) results.insert(name);
  }
  return results;
}

void protect_other_files(const fs::path& folder, const std::vector<std::string>& names,
                         const std::set<fs::path>& earlier) {
  for (const std::string& name : names) {
    const fs::file_status status = symlink_status(folder / name);
    if (!exists(status) || is_directory(status) || earlier.contains(name)) continue;
    refuse(
        "{} would be overwritten, and no run.json there lists it as an earlier run's.\nMove it, or "
        "choose another folder.",
        (folder / name).string());
  }
}

void write_files(const ResultData& result, const fs::path& folder) {
  const Stopwatch writing;
  std::vector<std::string> files = {kConfig, kRunRecord};
  for (const NamedTable& table : result.tables) files.push_back(table.name + ".csv");
  if (result.report) files.emplace_back(kReport);
  const auto is_read = [&](const fs::path& path) { return is_input(result, path); };

  Staging staging(folder);
  for (const std::string& name : files) {
    if (!is_read(folder / name)) continue;
    refuse("{} is an input of this run, and would be overwritten.\nChoose another folder.",
           (folder / name).string());
  }
  const SavedRun earlier = SavedRun::read(folder);
  // They go even if this run has none of their name, since they would pass for its own.
  std::set<fs::path> replaced = results_of(earlier, folder);
  std::erase_if(replaced, [&](const fs::path& name) { return is_read(folder / name); });
  protect_other_files(folder, files, replaced);

  for (const NamedTable& table : result.tables) {
    write_csv(table.table,
              [&](std::string_view piece) { staging.write(table.name + ".csv", piece); });
  }
  if (result.report) staging.write(kReport, result.report(result));
  InputCopies copies(folder, staging, earlier, is_read);
  const auto [config, inputs] = as_saved(result, folder, copies);
  append(files, copies.files());
  std::string remarks;
  for (const auto& [name, version] : result.user_models) {
    remarks +=
        fmt::format("# {} is a model of your own, which only Python or C++ can supply.\n", name);
  }
  const std::string asked = config_text(config) + remarks;
  staging.write(kConfig, asked);
  staging.write(kRunRecord,
                run_json(result, inputs, files, hash_of_config(asked), writing.seconds()));
  replaced.insert(copies.spare().begin(), copies.spare().end());
  // A flush can add a fifth to a short run, so it waits for one only before it deletes something.
  staging.commit(replaced, /*flushes=*/!replaced.empty() || result.after_saving != nullptr);
}

std::string cause_of(const fs::filesystem_error& error) {
  if (error.code() == std::errc::not_enough_memory) throw std::bad_alloc();
  return error.code().message();
}

}  // namespace

std::vector<Source> files_named_by(const Options& options, const Tables& tables) {
  std::vector<Source> files;
  const auto add = [&](const std::string& path) {
    std::error_code missing;
    if (std::ranges::count(files, path, &Source::path) > 0) return path;
    if (tables.contains(path)) {
      files.push_back(table_source(path, tables.at(path)));
    } else if (fs::is_regular_file(file_of(path), missing)) {
      files.push_back({.path = path, .hash = hash_of(read_bytes(file_of(path)))});
    }
    return path;
  };
  with_files_moved(options.model, add);
  for (const std::string& path : options.assume) add(path);
  return files;
}

std::vector<Source> input_files(const ResultData& result) {
  std::vector<Source> inputs = result.data_files;
  if (result.weights_file) inputs.push_back(*result.weights_file);
  if (result.hierarchy_file) inputs.push_back(*result.hierarchy_file);
  return inputs;
}

void forget_unused_tables(ResultData& result) {
  result.resolved.read.tables.clear();
  Tables all = std::exchange(result.asked.read.tables, {});
  if (all.empty()) return;
  const auto keep = [&](const std::string& name) {
    result.asked.read.tables.insert(all.extract(name));
    return name;
  };
  with_files_moved(result.asked.options.model, keep);
  for (const std::string& name : result.asked.options.assume) keep(name);
  for (const auto& [name, hash] : result.vintage_files) keep(name);
}

void save_run(const ResultData& result, const fs::path& folder) {
  if (folder.empty()) refuse("the folder's name is empty.");
  try {
    write_files(result, folder);
  } catch (const fs::filesystem_error& error) {
    throw Error(fmt::format("{}: cannot write there: {}.\nThe folder is as it was.",
                            (error.path1().empty() ? folder : error.path1()).string(),
                            cause_of(error)));
  }
}

void try_saving(const fs::path& folder) {
  if (folder.empty()) refuse("the folder's name is empty.");
  std::error_code absent;
  fs::path existing = folder;
  while (!exists(existing, absent) && existing.has_relative_path())
    existing = existing.parent_path();
  if (exists(existing, absent) && !is_directory(existing, absent)) {
    refuse("--out {}: {} is a file, not a folder.", folder.string(), existing.string());
  }
  // Permissions do not tell of a quota, a full disk or a server's own rules.
  try {
    Staging staging(folder);
    protect_other_files(folder, {kConfig, kRunRecord}, results_of(SavedRun::read(folder), folder));
    staging.write(kRunRecord, "\n");
  } catch (const fs::filesystem_error& error) {
    const std::string message =
        fmt::format("--out {}: cannot write there: {}.", folder.string(), cause_of(error));
    const int cause = error.code().value();
    if (cause == ENOSPC || cause == EDQUOT || cause == EIO) throw Error(message);
    throw InputError(message);
  }
}

std::vector<std::string> changed_inputs(const std::string& path, const Panel& panel) {
  const fs::path folder = fs::path(path).parent_path();
  std::vector<const Source*> sources;
  for (const Source& source : data_of(panel).sources) sources.push_back(&source);
  if (data_of(panel).weights) sources.push_back(&data_of(panel).weights->source);
  const std::vector<Source> named = files_named_by(read_config(path).options, {});
  for (const Source& source : named) sources.push_back(&source);
  if (data_of(panel).hierarchy) sources.push_back(&data_of(panel).hierarchy->source);
  if (const auto& vintages = data_of(panel).vintages) {
    for (const Vintage& vintage : *vintages) sources.push_back(vintage.data.sources.data());
  }

  std::vector<std::string> warnings;
  for (const Source& saved : read_whole_record(folder).inputs) {
    for (const Source* source : sources) {
      if (source->table || source->hash == saved.hash ||
          !same_file(source->path, folder / saved.path))
        continue;
      warnings.push_back(fmt::format("{} has changed since the run that saved {}.",
                                     fs::proximate(source->path).string(), path));
    }
  }
  return warnings;
}

}  // namespace aggcast
