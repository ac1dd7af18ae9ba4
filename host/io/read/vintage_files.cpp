#include "host/io/read/vintage_files.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "host/core/errors.hpp"
#include "host/core/folder_names.hpp"
#include "host/core/handles.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/data/own_series.hpp"
#include "host/data/releases.hpp"
#include "host/data/table_source.hpp"
#include "host/io/read/dated_file.hpp"
#include "host/io/read/sheet.hpp"

namespace aggcast {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kDigits = "0123456789";

// How long the 1930 of 2024-07-15_1930 or the 203000 of 20240715T203000 is with its mark, as they
// could pass for dates. `rest` follows a day.
std::size_t time_at_start(std::string_view rest) {
  if (rest.empty() || std::string_view("-_. T").find(rest[0]) == std::string_view::npos) return 0;
  const std::size_t end = std::min(rest.find_first_not_of(kDigits, 1), rest.size());
  const bool goes_on = end + 1 < rest.size() && is_digit(rest[end + 1]);
  return (end == 5 || end == 7) && !goes_on ? end : 0;
}

// 2024-07-15, 20240715, 2024-07, 202407, 2024m7, 2024Q3 or 2024, from the first digit of `text`,
// which loses it.
std::optional<Date> take_date(std::string_view& text) {
  constexpr int kFirstYear = 1900, kLastYear = 2199;
  const auto take = [&](std::size_t most) {
    const std::size_t size = std::min({text.find_first_not_of(kDigits), text.size(), most});
    const auto number = to_integer(text.substr(0, size));
    text.remove_prefix(size);
    return static_cast<int>(number.value_or(1));
  };
  const auto skip = [&](std::string_view marks) {
    const bool is_there = !text.empty() && marks.find(text[0]) != std::string_view::npos;
    if (is_there) text.remove_prefix(1);
    return is_there;
  };
  Date date{take(4)};
  skip("-_. ");
  if (skip("Qq")) {
    date.month = 3 * take(1) - 2;
  } else {
    skip("Mm");
    date.month = take(2);
    skip("-_. ");
    const bool has_day = !text.empty() && is_digit(text[0]);
    date.day = take(2);
    if (has_day) text.remove_prefix(time_at_start(text));
  }
  if (date.year < kFirstYear || date.year > kLastYear || !date.valid()) return std::nullopt;
  return date;
}

// The last, as a base year may come before it. In 07-2024 or Jul-2024 only the year would be read,
// which a second file of that year then shows up.
std::optional<Date> date_in(std::string_view name) {
  std::optional<Date> found;
  for (std::size_t at = name.find_first_of(kDigits); at != std::string_view::npos;
       at = name.find_first_of(kDigits, name.find_first_not_of(kDigits, at))) {
    std::string_view rest = name.substr(at);
    const auto date = take_date(rest);
    if (!date) continue;
    found = date;
    at = name.find_last_of(kDigits, name.size() - rest.size() - 1);
  }
  return found;
}

std::set<fs::path> files_in(const ReadOptions& options) {
  const std::string& path = options.vintages;
  std::error_code fault;
  if (options.tables.contains(path)) return {path};
  if (const auto tables = tables_in_folder(path, options); !tables.empty())
    return {tables.begin(), tables.end()};
  if (fs::is_regular_file(path, fault)) return {path};
  std::set<fs::path> files;
  for (const std::string& name : names_in(path, fault)) {
    const fs::path file = fs::path(path) / name;
    const std::string type = to_lower(file.extension().string());
    const bool is_table = type == ".csv" || type == ".tsv" || type == ".xlsx" || type == ".xls" ||
                          (type == ".txt" && date_in(name));
    // Editors and spreadsheets leave hidden copies and locks.
    if (is_table && !name.starts_with('.') && !name.starts_with('~')) files.insert(file);
  }
  if (fault) refuse("--vintages: cannot read the folder {}: {}.", path, fault.message());
  if (files.empty()) refuse("--vintages: {} has no CSV, TSV or xlsx file.", path);
  return files;
}

void add_columns(const PanelData& data, std::vector<Vintage>& vintages) {
  for (SeriesId id = 0; id < count(data.series); ++id) {
    const auto [name, date] = split_vintage_name(data.name(id)).value();
    const auto [file, place] = file_of(data, id);
    const auto levels = file->levels(place);
    vintages.push_back(
        {date,
         {.calendar = file->calendar,
          .rows = file->rows,
          .series = {{.name = name}},
          .values = {levels.begin(), levels.end()},
          .sources = {{.path = data.sources[0].path, .hash = data.sources[0].hash}}}});
  }
}

}  // namespace

std::shared_ptr<const std::vector<Vintage>> read_vintages(const PanelData& data,
                                                          const ReadOptions& options) {
  std::vector<Vintage> vintages;
  for (const fs::path& path : files_in(options)) {
    const Panel file = read_alone(path.string(), options);
    const std::string stem =
        data_of(file).sources[0].table ? stem_of_table(path.filename()) : path.stem().string();
    const auto is_dated = [](const SeriesInfo& series) {
      return split_vintage_name(series.name).has_value();
    };
    if (std::ranges::all_of(data_of(file).series, is_dated)) {
      add_columns(data_of(file), vintages);
    } else if (const std::optional<Date> date = date_in(stem)) {
      vintages.push_back({*date, data_of(file)});
    } else if (std::ranges::count(data.sources, data_of(file).sources[0].hash, &Source::hash) ==
               0) {
      refuse(
          "{}: a vintage needs its date in its name, as in 2024-07.csv, data_20240715.csv or "
          "2024Q3.csv.\nRename the file, or move it out of the folder.",
          path.string());
    }
  }
  if (vintages.empty()) refuse("--vintages: {} holds only the data themselves.", options.vintages);
  std::ranges::stable_sort(vintages, {}, &Vintage::date);
  return std::make_shared<const std::vector<Vintage>>(std::move(vintages));
}

}  // namespace aggcast
