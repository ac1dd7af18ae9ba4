#include "tests/fuzz/reading.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <set>

#include <aggcast/error.hpp>

#include "host/core/handles.hpp"
#include "host/core/numbers.hpp"
#include "host/io/read/encoding.hpp"
#include "host/io/read/forecast_file.hpp"
#include "host/io/read/hierarchy_file.hpp"
#include "host/io/read/loss_file.hpp"
#include "host/io/read/source.hpp"
#include "tests/fuzz/target.hpp"

namespace aggcast::fuzz {
namespace {

// A file in memory, which each call overwrites.
std::string file_with(std::string_view bytes) {
  static const int file = memfd_create("input", 0);
  expect(
      ftruncate(file, 0) == 0 && pwrite(file, bytes.data(), bytes.size(), 0) == std::ssize(bytes),
      "the input can be written");
  return "/proc/self/fd/" + std::to_string(file);
}

// Python takes nothing else.
void expect_text(std::span<const std::string> texts) {
  for (const std::string& text : texts) expect(is_utf8(text), "text is UTF-8", text);
}

void expect_table(std::span<const std::string> names, std::span<const double> values,
                  std::size_t rows) {
  expect(rows > 0 && !names.empty(), "a table has rows and series");
  expect(values.size() == rows * names.size(), "each series has a value in each row");
  expect_text(names);
  std::set<std::string_view> seen = {""};
  for (const std::string& name : names)
    expect(seen.insert(name).second, "names are distinct, and none is empty", name);
  for (const double value : values)
    expect(is_missing(value) || std::abs(value) < kLargestValue, "values are finite or missing");
}

void expect_track(const Track& track) {
  expect(std::ranges::adjacent_find(track, std::greater_equal(), &DatedValue::key) == track.end(),
         "a track ascends");
  for (const DatedValue& cell : track) expect(std::isfinite(cell.value), "a track has no gap");
}

void read_as_forecasts(Source source) {
  std::vector<std::string> warnings;
  for (const ForecastSet& set : read_forecasts(source, warnings)) {
    expect_track(set.actuals);
    for (const ModelTrack& model : set.models) expect_track(model.forecasts);
  }
  expect_text(warnings);
}

void read_as_losses(Source source) {
  const DatedRows rows =
      read_source(source, [](const Sheet& sheet) { return read_losses(sheet, {}); }, {});
  expect_table(rows.names, rows.values, rows.source.lines.size());
}

void read_as_hierarchy(Source source) {
  const HierarchyTable links = read_source(source, read_hierarchy, {});
  expect(!links.children.empty() && links.children.size() == links.parents.size(),
         "each child has a parent");
  expect_text(links.children);
  expect_text(links.parents);
}

void read_as_data(std::string_view use, const std::string& path) {
  ReadOptions options{.allow_undated = use == "undated"};
  if (use == "weights") options.weights = path;
  if (use == "where") options.where = {"geo=DE,F*"};
  if (use == "european") options = {.dates = "day-first", .decimal = "comma"};
  expect_well_formed(data_of(read({path}, options)));
}

}  // namespace

void expect_well_formed(const PanelData& panel) {
  std::vector<std::string> names;
  names.reserve(panel.series.size());
  for (const SeriesInfo& series : panel.series) names.push_back(series.name);
  expect_table(names, panel.values, panel.rows);
  expect_text(panel.warnings);
  const Calendar& calendar = panel.calendar;
  for (Row row = 0; row < panel.rows && calendar.is_dated(); ++row) {
    const Date day = calendar.first_day(row);
    expect(day.valid() && (row == 0 || calendar.first_day(row - 1) < day), "dates ascend");
  }
  if (const auto& weights = panel.weights) {
    expect_table(weights->names, weights->values, weights->dates.size());
    expect(std::ranges::is_sorted(weights->dates), "the weights' dates ascend");
  }
}

std::string_view take_use(std::string_view& input) {
  const std::size_t end = input.find('\n');
  if (!input.starts_with('@') || end == std::string_view::npos) return {};
  const std::string_view use = input.substr(1, end - 1);
  input.remove_prefix(end + 1);
  return use;
}

void read_file(std::string_view use, std::string_view bytes) {
  const std::string path = file_with(bytes);
  try {
    if (use == "forecasts") return read_as_forecasts({path});
    if (use == "losses") return read_as_losses({path});
    if (use == "hierarchy") return read_as_hierarchy({path});
    read_as_data(use, path);
  } catch (const InputError& error) {
    const std::string message = error.what();
    expect(message.find(path) != std::string::npos || message.starts_with("--where"),
           "a refusal names the file or the option", message);
    expect_text({&message, 1});
  }
}

}  // namespace aggcast::fuzz
