#include "host/io/compared_files.hpp"

#include <algorithm>
#include <filesystem>
#include <numeric>

#include <aggcast/config.hpp>

#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/text.hpp"
#include "host/data/frequency.hpp"
#include "host/data/series_list.hpp"
#include "host/data/table_source.hpp"
#include "host/evaluate/preset_auto.hpp"
#include "host/io/forecast_pools.hpp"
#include "host/io/read/data_entry.hpp"
#include "host/io/read/file.hpp"
#include "host/io/read/loss_file.hpp"
#include "host/io/read/source.hpp"
#include "host/io/read/table_file.hpp"
#include "host/io/run_json.hpp"
#include "host/io/whole_runs.hpp"

namespace aggcast {
namespace {

namespace fs = std::filesystem;

Source locate(const std::string& input, const ReadOptions& read) {
  const auto [label, path] = DataEntry::parse(input, read);
  if (read.tables.contains(path))
    return {.path = path, .label = label, .table = read.tables.at(path)};
  std::error_code error;
  if (!fs::is_directory(path, error)) return {path, label};
  const fs::path file = fs::path(path) / "forecasts.csv";
  if (!exists(file, error)) {
    refuse("{}: the folder has no forecasts.csv.\nName the --out folder of a backtest, or a file.",
           path);
  }
  return {file, label};
}

// The last `depth` parts of a run's folder or of another file's path, without its extension.
std::string short_name(const Source& source, int depth) {
  if (source.table) return stem_of_table(source.path);
  fs::path path = fs::absolute(source.path).lexically_normal();
  path = path.filename() == "forecasts.csv" ? path.parent_path() : path.replace_extension();
  fs::path name = path.filename();
  while (--depth > 0 && (path = path.parent_path()).has_filename()) name = path.filename() / name;
  return name;
}

std::vector<std::string> names_of_inputs(std::span<const Source> sources) {
  constexpr int kDeepest = 8;
  std::vector<std::string> names;
  for (const Source& source : sources) {
    int depth = 1;
    const auto name = [&](const Source& of) {
      return of.label.empty() ? short_name(of, depth) : of.label;
    };
    const auto clashes = [&](const Source& other) {
      return &other != &source && name(other) == name(source);
    };
    while (std::ranges::any_of(sources, clashes)) {
      if (++depth <= kDeepest) continue;
      refuse(
          "{} is given twice, or shares its name with another input.\nLeave one out, or write "
          "LABEL=FILE.",
          source.path);
    }
    names.push_back(name(source));
  }
  return names;
}

void note_run(const Source& source, bool is_first, ComparedFiles& files) {
  const fs::path path = source.path, folder = path.parent_path();
  const std::vector<std::string> saved = SavedRun::read(folder).files;
  if (std::ranges::count(saved, path.filename().string()) == 0) return;
  for (const std::string& name : saved) files.run_files.push_back(folder / name);
  std::error_code error;
  if (!is_first || !exists(folder / "config.toml", error)) return;
  const Options asked = read_config(folder / "config.toml").options;
  const bool names_no_model = asked.preset.empty() && asked.model.empty();
  const Preset* preset = find_preset(names_no_model ? kAutoPreset : asked.preset);
  files.first_run = preset != nullptr ? with_design_of(*preset, asked) : asked;
}

// An input's `TOTAL` is an earlier one's `total`, unless the input has both.
void respell(std::string ForecastSet::* field, std::vector<InputSet>& sets) {
  std::vector<std::string> known;
  for (InputSet& input : sets) {
    std::string& name = input.set.*field;
    const std::optional<int> like = find_name(name, known);
    if (like && known[*like] == name) continue;
    const auto has_both = [&](const InputSet& other) {
      return other.input == input.input && other.set.*field == known[*like];
    };
    if (like && std::ranges::none_of(sets, has_both)) {
      name = known[*like];
    } else {
      known.push_back(name);
    }
  }
}

// Keeps the sets whose `field` the list names, and those that do not give it.
void choose_sets(std::string_view option, const std::string& list, std::string ForecastSet::* field,
                 std::vector<InputSet>& sets) {
  PanelData names;
  for (const InputSet& input : sets) {
    const std::string& name = input.set.*field;
    if (!name.empty() && std::ranges::count(names.series, name, &SeriesInfo::name) == 0) {
      names.series.push_back({name});
    }
  }
  if (list.empty() || names.series.empty()) return;
  const std::vector<SeriesId> chosen = SeriesLookup(names).resolve(option, list);
  std::erase_if(sets, [&](const InputSet& input) {
    const auto is_it = [&](SeriesId id) { return names.name(id) == input.set.*field; };
    return !(input.set.*field).empty() && std::ranges::none_of(chosen, is_it);
  });
}

void choose_horizons(const std::string& list, std::vector<InputSet>& sets) {
  if (list.empty()) return;
  const std::vector<int> horizons = read_horizons(list, 0);
  for (InputSet& input : sets) {
    for (ModelTrack& model : input.set.models) {
      std::erase_if(model.forecasts, [&](const DatedValue& cell) {
        return !std::ranges::binary_search(horizons, cell.horizon);
      });
    }
  }
}

// Oldest first.
std::vector<int> order_of_rows(const DatedRows& rows) {
  std::vector<int> order(rows.values.size() / rows.names.size());
  std::iota(order.begin(), order.end(), 0);
  if (rows.dates.empty()) return order;
  const auto day = [&](int row) { return rows.dates[row].first_day; };
  std::ranges::stable_sort(order, {}, day);
  if (const auto pair = std::ranges::adjacent_find(order, {}, day); pair != order.end()) {
    refuse("{}: duplicate date: {} is given twice, at {} and {}.\nKeep one of the two rows.",
           rows.place(pair[1]), spelling(rows.dates[pair[1]]), rows.position(pair[0]),
           rows.position(pair[1]));
  }
  return order;
}

ComparedFiles read_files(std::span<const std::string> inputs, const Options& options,
                         const ReadOptions& read) {
  const Conventions conventions = Conventions::parse(read.dates, read.decimal);
  ComparedFiles files;
  for (const std::string& input : inputs) files.sources.push_back(locate(input, read));
  const std::vector<std::string> names = names_of_inputs(files.sources);
  std::vector<InputSet> sets;
  for (int input = 0; input < count(inputs); ++input) {
    Source& source = files.sources[input];
    for (ForecastSet& set : read_forecasts(source, files.warnings, conventions,
                                           {read.sheet, read.decimal, &read.tables})) {
      sets.push_back({input, names[input], source.path, std::move(set)});
    }
    if (!source.table) note_run(source, input == 0, files);
  }
  respell(&ForecastSet::target, sets);
  respell(&ForecastSet::measure, sets);
  choose_sets("--target", options.target, &ForecastSet::target, sets);
  choose_sets("--measure", options.measure, &ForecastSet::measure, sets);
  choose_horizons(options.horizons, sets);
  files.contests = pool_forecasts(std::move(sets), files.warnings);
  return files;
}

}  // namespace

ComparedFiles read_forecast_files(std::span<const std::string> inputs, const Options& options,
                                  const ReadOptions& read) {
  std::vector<fs::path> folders;
  for (const std::string& input : inputs) {
    const fs::path path = DataEntry::parse(input, read).path;
    if (read.tables.contains(path)) continue;
    std::error_code absent;
    folders.push_back(is_directory(path, absent) ? path : path.parent_path());
  }
  ComparedFiles files;
  read_whole_runs(folders, [&] { files = read_files(inputs, options, read); });
  return files;
}

ComparedFiles read_loss_file(const std::string& path, int horizon, const ReadOptions& read) {
  ComparedFiles files{.sources = {{path}}};
  const Conventions conventions = Conventions::parse(read.dates, read.decimal);
  const auto losses = [&](const Sheet& sheet) { return read_losses(sheet, conventions); };
  const DatedRows rows =
      read_source(files.sources[0], losses, {read.sheet, read.decimal, &read.tables});
  files.warnings = rows.warnings;
  const std::vector<int> order = order_of_rows(rows);
  Contest& contest = files.contests.emplace_back(Contest{.source = short_name(files.sources[0], 1),
                                                         .has_errors = false,
                                                         .rows = count(order),
                                                         .horizons = {horizon}});
  for (int row = 0; row < count(rows.dates); ++row) {
    contest.dates.push_back(rows.dates[order[row]].first_day);
    contest.months = rows.dates[row].months;
  }
  for (std::size_t column = 0; column < rows.names.size(); ++column) {
    Entrant& entrant =
        contest.entrants.emplace_back(Entrant{rows.names[column], rows.names[column]});
    for (const int row : order)
      entrant.values.push_back(rows.values[row * rows.names.size() + column]);
  }
  return files;
}

std::vector<std::string> changed_inputs(const std::string& path) {
  const fs::path folder = fs::path(path).parent_path();
  std::vector<std::string> warnings;
  for (const Source& saved : read_whole_record(folder).inputs) {
    const fs::path file = file_of(folder / saved.path);
    std::error_code error;
    if (!is_regular_file(file, error) || hash_of(read_bytes(file)) == saved.hash) continue;
    warnings.push_back(
        fmt::format("{} has changed since the run that saved {}.", proximate(file).string(), path));
  }
  return warnings;
}

}  // namespace aggcast
