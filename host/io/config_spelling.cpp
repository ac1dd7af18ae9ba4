#include "host/io/config_spelling.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "host/core/errors.hpp"
#include "host/core/text.hpp"
#include "host/data/frequency.hpp"
#include "host/io/read/data_entry.hpp"
#include "host/io/read/date_text.hpp"
#include "host/io/read/table_file.hpp"

namespace aggcast {
namespace {

using Swap = std::pair<std::string_view, std::string_view>;

// At each place, the first swap that fits.
std::string swapped(std::string_view text, std::span<const Swap> swaps) {
  std::string out;
  while (!text.empty()) {
    const auto fits = [&](const Swap& swap) { return text.starts_with(swap.first); };
    const auto found = std::ranges::find_if(swaps, fits);
    const auto [from, to] =
        found != swaps.end() ? *found : Swap(text.substr(0, 1), text.substr(0, 1));
    out += to;
    text.remove_prefix(from.size());
  }
  return out;
}

void mend_path(const std::filesystem::path& folder, std::string& path) {
  // TOML has already made a line break of the middle of "data\new.csv".
  constexpr auto kSwaps = std::to_array<Swap>(
      {{"\\", "/"}, {"\b", "/b"}, {"\f", "/f"}, {"\n", "/n"}, {"\r", "/r"}, {"\t", "/t"}});
  std::error_code ignored;
  if (!exists(folder / file_of(path), ignored)) path = swapped(path, kSwaps);
}

void mend_date(const std::string& place, std::string_view order, std::string& text) {
  const std::optional<DateText> parsed = parse_date(text);
  if (parse_typed_date(text) || !parsed || parsed->short_year || parsed->serial) return;
  TypedDate date = parsed->date, day_first = date;
  std::swap(day_first.first_day.month, day_first.first_day.day);
  if (parsed->open_order && day_first.first_day.valid() && day_first.first_day != date.first_day) {
    // No country puts the month first between points.
    if (!date.first_day.valid() || text.find('.') != std::string::npos ||
        equal_ignoring_case(order, "day-first")) {
      date = day_first;
    } else if (!equal_ignoring_case(order, "month-first")) {
      refuse("{}: \"{}\" could be {} or {}.\nWrite one of those, or add dates = {}.", place, text,
             spelling(day_first), spelling(date), R"("day-first" or "month-first")");
    }
  }
  if (date.first_day.valid()) text = spelling(date);
}

}  // namespace

bool mend_line(std::string& text, int line) {
  constexpr auto kSwaps = std::to_array<Swap>({{"\u00A0", " "},
                                               {"“", "\""},
                                               {"”", "\""},
                                               {"„", "\""},
                                               {"‘", "'"},
                                               {"’", "'"},
                                               {"\\\"", "\\\""},
                                               {"\\\\", "\\\\"},
                                               {"\\", "/"}});
  std::size_t start = 0;
  for (; line > 1 && start < text.size(); ++start) line -= text[start] == '\n' ? 1 : 0;
  const std::string typed = text.substr(start, text.find('\n', start) - start);
  const std::string mended = swapped(typed, kSwaps);
  text.replace(start, typed.size(), mended);
  return mended != typed;
}

void mend_paths(const std::filesystem::path& folder, Config& config) {
  for (std::string& text : config.data) {
    DataEntry entry = DataEntry::parse(text, folder);
    mend_path(folder, entry.path);
    text = entry.text();
  }
  ReadOptions& read = config.read;
  Options& options = config.options;
  for (std::string& path : options.assume) mend_path(folder, path);
  for (std::string* path : {&read.weights, &read.hierarchy, &read.vintages, &options.losses,
                            &options.since, &config.out}) {
    mend_path(folder, *path);
  }
}

void mend_dates(const std::string& path, Config& config) {
  Options& options = config.options;
  for (const auto& [key, text] : {std::pair("from", &options.from),
                                  {"to", &options.to},
                                  {"first-origin", &options.first_origin},
                                  {"last-origin", &options.last_origin}}) {
    mend_date(fmt::format("{}: {}", path, key), config.read.dates, *text);
  }
}

}  // namespace aggcast
