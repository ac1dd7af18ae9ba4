#include "host/io/earlier_run.hpp"

#include <algorithm>
#include <filesystem>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/io/read/csv.hpp"
#include "host/io/read/encoding.hpp"
#include "host/io/read/file.hpp"
#include "host/io/read/limits.hpp"
#include "host/io/run_json.hpp"
#include "host/io/whole_runs.hpp"

namespace aggcast {
namespace {

namespace fs = std::filesystem;
using enum Table::Kind;

// Some columns of a table as `Table::csv` wrote it: text or dates, and then one of numbers.
class SavedTable {
 public:
  SavedTable(const std::string& path, std::initializer_list<std::string_view> columns)
      : sheet_(open_csv(path, decode_text(path, read_bytes(path)), ',')) {
    if (sheet_->rows() > 0) sheet_->read(0, cells_);
    width_ = cells_.size();
    for (const std::string_view name : columns) {
      places_.push_back(
          static_cast<int>(std::ranges::find(cells_.texts, name) - cells_.texts.begin()));
      if (places_.back() == width_) refuse("{}: the column \"{}\" is missing.", path, name);
    }
  }

  bool next() {
    if (row_ + 1 >= sheet_->rows()) return false;
    sheet_->read(++row_, cells_);
    if (cells_.size() != width_)
      refuse("{}: the row has {}, not {}.", place(), plural(cells_.size(), "cell"), width_);
    return true;
  }
  [[nodiscard]] std::string place() const { return sheet_->place(row_); }
  [[nodiscard]] std::string_view name(int column) const { return cells_[places_[column]]; }
  [[nodiscard]] Date day(int column) const {
    const auto typed = parse_typed_date(name(column));
    if (!typed) refuse("{}: {} is not a date.", place(), quote(name(column)));
    return typed->first_day;
  }
  [[nodiscard]] double value() const {
    const std::string_view cell = cells_[places_.back()];
    if (cell.empty()) return kMissing;
    const auto parsed = to_number(cell);
    if (!parsed) refuse("{}: {} is not a number.", place(), quote(cell));
    return *parsed;
  }

 private:
  std::unique_ptr<Sheet> sheet_;
  std::vector<int> places_;
  Cells cells_;
  int row_ = 0, width_ = 0;
};

// forecasts.csv or contributions.csv, whose `detail` is the origin or the series.
Table read_answers(const fs::path& path, std::string_view detail, std::string_view amount) {
  SavedTable saved(path, {"target", "measure", "model", "scenario", "date", detail, amount});
  TableBuilder table({{"target", text},
                      {"measure", text},
                      {"model", text},
                      {"scenario", text},
                      {"date", date},
                      {detail, text},
                      {amount, number}});
  while (saved.next()) {
    table.add_row(saved.name(0), saved.name(1), saved.name(2), saved.name(3), saved.day(4).iso(),
                  detail == "origin" ? saved.day(5).iso() : std::string(saved.name(5)),
                  saved.value());
  }
  return std::move(table).finish();
}

// The series that were read come first, in their order. Those that were built are built again.
PanelData read_values(const fs::path& path, const DataRecord& record) {
  PanelData panel = record.outline;
  for (Source& source : panel.sources) source.path = path;
  SavedTable saved(path, {"series", "date", "value"});
  // Only the series that the run used are saved, so each of the others counts as ten years.
  constexpr int kAssumedValues = 120;
  const std::int64_t series = count(panel.series);
  if (is_too_sparse(series * panel.rows, file_size(path) + kAssumedValues * series,
                    kSparsestDates)) {
    refuse("{}: it is too short for the {} periods that run.json gives.", path.string(),
           panel.rows);
  }
  panel.values.assign(series * panel.rows, kMissing);
  for (SeriesId id = 0; id < count(panel.series); ++id) {
    for (int i = 0; i < record.values[id]; ++i) {
      if (!saved.next() || saved.name(0) != panel.name(id)) {
        refuse("{}: \"{}\" has {}, but the run saved {}.", saved.place(), panel.name(id),
               plural(i, "value"), record.values[id]);
      }
      const Row row = panel.calendar.row_of(saved.day(1));
      if (row < 0 || row >= panel.rows)
        refuse("{}: the date is outside that run's data.", saved.place());
      panel.values[static_cast<std::size_t>(id) * panel.rows + row] = saved.value();
    }
  }
  return panel;
}

WeightTable read_weights(const fs::path& path) {
  SavedTable saved(path, {"series", "date", "weight"});
  WeightTable table;
  while (saved.next()) {
    if (table.dates.empty() || table.dates.back() < saved.day(1))
      table.dates.push_back(saved.day(1));
    if (table.dates.size() == 1) table.names.emplace_back(saved.name(0));
    if (saved.day(1) != table.dates.back() ||
        saved.name(0) != table.names[table.values.size() % table.names.size()]) {
      refuse("{}: the rows are not in the order in which they were saved.", saved.place());
    }
    table.values.push_back(saved.value());
  }
  if (table.values.empty() || table.values.size() != table.dates.size() * table.names.size()) {
    refuse("{}: some weights are missing.", path.string());
  }
  return table;
}

SavedRun read_record(const std::string& folder) {
  std::error_code error;
  if (!fs::is_directory(folder, error)) {
    refuse(
        "--since {}: there is no such folder.\nName the --out of an earlier forecast. If a config "
        "names this one, --since none overrides it.",
        folder);
  }
  SavedRun saved = SavedRun::read(folder);
  if (saved.command.empty()) {
    refuse(
        "--since {}: its run.json is missing or damaged.\nName the --out of an earlier forecast.",
        folder);
  }
  if (saved.command != "forecast") {
    refuse("--since {0}: that is a run of `{1}`, and revisions need one of `forecast`.", folder,
           saved.command);
  }
  if (!saved.data) {
    refuse(
        "--since {}: its run.json does not describe its data.\nMake that forecast again with this "
        "version.",
        folder);
  }
  return saved;
}

EarlierRun read_files(const std::string& folder) {
  const SavedRun saved = read_record(folder);
  const DataRecord& record = saved.data.value();
  const fs::path path = folder;
  try {
    const Config config = read_config(path / "config.toml");
    PanelData panel = read_values(path / "data.csv", record);
    panel.read_with = {.dates = config.read.dates, .decimal = config.read.decimal};
    if (record.has_weights) panel.weights = read_weights(path / "data_weights.csv");
    const bool is_edited = !saved.config_hash.empty() &&
                           saved.config_hash != hash_of_config(read_bytes(path / "config.toml"));
    return {folder,
            config.options,
            config.context.seed.value_or(1),
            std::move(panel),
            read_answers(path / "forecasts.csv", "origin", "forecast"),
            read_answers(path / "contributions.csv", "series", "contribution"),
            is_edited};
  } catch (const InputError& error) {
    refuse("--since {}: that run's files are not as it wrote them.\n{}", folder, error.what());
  }
}

}  // namespace

EarlierRun read_earlier_run(const std::string& folder) {
  std::optional<EarlierRun> earlier;
  read_whole_runs({folder}, [&] { earlier.emplace(read_files(folder)); });
  return *std::move(earlier);
}

}  // namespace aggcast
