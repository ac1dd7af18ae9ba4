#include "host/io/read/forecast_file.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <tuple>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/places.hpp"
#include "host/core/reserved_names.hpp"
#include "host/core/text.hpp"
#include "host/data/frequency.hpp"
#include "host/io/read/interval_columns.hpp"
#include "host/io/read/records.hpp"
#include "host/io/read/source.hpp"

namespace aggcast {
namespace {

enum Field : std::uint8_t {
  kModel,
  kOrigin,
  kHorizon,
  kDate,
  kForecast,
  kActual,
  kTarget,
  kMeasure,
  kScenario
};
constexpr auto kNames = std::to_array<std::string_view>(
    {"model", "origin", "horizon", "date", "forecast", "actual", "target", "measure", "scenario"});
constexpr int kNeeded = kActual, kAbsent = -1;

using Spellings = std::map<std::string, std::string, std::less<>>;

struct Header {
  int row = 0;
  std::array<int, kNames.size()> columns{};
};

// The row near the top that has most of the names.
Header find_header(const Sheet& sheet) {
  constexpr int kTopRows = 50;
  Header best;
  std::vector<std::string> fewest_missing(kNeeded + 1);
  Cells cells;
  const int rows = sheet.is_table() ? 1 : std::min(sheet.rows(), kTopRows);
  for (int row = 0; row < rows && !fewest_missing.empty(); ++row) {
    sheet.read(row, cells);
    Header header{row};
    header.columns.fill(kAbsent);
    std::vector<std::string> missing;
    for (int field = 0; field < count(kNames); ++field) {
      for (int column = 0; column < cells.size(); ++column) {
        if (!equal_ignoring_case(cells[column], kNames[field])) continue;
        if (header.columns[field] != kAbsent) {
          refuse("{}: duplicate name: columns {} and {} are both {}.\nRemove one of them.",
                 sheet.place(row), header.columns[field] + 1, column + 1, quote(cells[column]));
        }
        header.columns[field] = column;
      }
      if (field < kNeeded && header.columns[field] == kAbsent) missing.emplace_back(kNames[field]);
    }
    if (missing.size() >= fewest_missing.size()) continue;
    best = header;
    fewest_missing = missing;
  }
  if (fewest_missing.empty()) return best;
  refuse(
      "{}: the header lacks {}.\nForecasts need model,origin,horizon,date,forecast,actual. For a "
      "column of losses for each model, use --losses FILE.",
      sheet.rows() > 0 ? sheet.place(best.row) : sheet.path(), enumerate(fewest_missing));
}

Records dated_records(const Sheet& sheet, const Header& header, const Conventions& conventions,
                      std::vector<std::string>& warnings) {
  Records records(sheet, header.row, conventions, warnings);
  records.trim_undated(std::array{header.columns[kOrigin], header.columns[kDate]});
  return records;
}

int month_of(TypedDate date) { return date.first_day.month_number(); }

class ForecastReader {
 public:
  ForecastReader(const Sheet& sheet, const Conventions& conventions,
                 std::vector<std::string>& warnings)
      : path_(sheet.path()),
        header_(find_header(sheet)),
        records_(dated_records(sheet, header_, conventions, warnings)),
        origins_(records_.dates(header_.columns[kOrigin])),
        dates_(records_.dates(header_.columns[kDate])),
        numeric_{header_.columns[kHorizon], header_.columns[kForecast]} {
    if (header_.columns[kActual] != kAbsent) numeric_.push_back(header_.columns[kActual]);
    first_end_ = numeric_.size();
    intervals_ = find_interval_columns(records_.names());
    for (const IntervalColumns& ends : intervals_)
      numeric_.insert(numeric_.end(), {ends.lower, ends.upper});
    numbers_ = records_.numbers(numeric_);
    for (const Field field : {kModel, kTarget, kMeasure}) {
      if (header_.columns[field] == kAbsent) continue;
      respelled_[field] = respell_names(field);
    }
  }

  [[nodiscard]] std::vector<ForecastSet> read() const {
    std::vector<ForecastSet> sets;
    std::vector<std::vector<int>> records_of;
    std::map<std::pair<std::string, std::string>, int> places;
    Cells cells;
    const bool has_base = has_base_scenario();
    for (int record = 0; record < records_.size(); ++record) {
      read_labels(record, cells);
      if (has_base && !is_base(cells)) continue;
      const auto [place, is_new] =
          places.try_emplace({text(cells, kTarget), text(cells, kMeasure)}, count(sets));
      if (is_new) {
        sets.push_back({place->first.first, place->first.second});
        records_of.emplace_back();
      }
      records_of[place->second].push_back(record);
    }
    for (int i = 0; i < count(sets); ++i) fill(sets[i], records_of[i]);
    return sets;
  }

 private:
  // Those that `text` gives: the model's, the target's, the measure's and the scenario's.
  void read_labels(int record, Cells& cells) const {
    const auto& at = header_.columns;
    records_.read(record, std::array{at[kModel], at[kTarget], at[kMeasure], at[kScenario]}, cells);
  }

  [[nodiscard]] std::string text(const Cells& cells, Field field) const {
    if (header_.columns[field] == kAbsent) return "";
    const std::string_view typed = cells[header_.columns[field]];
    const auto found = respelled_[field].find(typed);
    return found == respelled_[field].end() ? std::string(typed) : found->second;
  }

  // Names that differ only in case are one, spelled as at first, unless that repeats a forecast.
  [[nodiscard]] Spellings respell_names(Field field) const {
    Spellings first_of, respelled;
    Cells cells;
    std::string previous;
    for (int record = 0; record < records_.size(); ++record) {
      read_labels(record, cells);
      if (cells[header_.columns[field]] == previous) continue;
      previous = cells[header_.columns[field]];
      const std::string& first = first_of.try_emplace(to_lower(previous), previous).first->second;
      if (first != previous) respelled[previous] = first;
    }
    std::set<std::tuple<std::string, std::string, std::string, int, int>> seen;
    for (int record = 0; record < records_.size() && !respelled.empty(); ++record) {
      read_labels(record, cells);
      const auto name = [&](Field of) {
        return of == field ? to_lower(text(cells, of)) : text(cells, of);
      };
      const int month = month_of(dates_[record]);
      if (!seen.emplace(name(kModel), name(kTarget), name(kMeasure), horizon(record), month).second)
        return {};
    }
    return respelled;
  }

  [[nodiscard]] bool is_base(const Cells& cells) const {
    return equal_ignoring_case(text(cells, kScenario), kBaseScenario);
  }

  // The rows of any other scenario are then no forecasts.
  [[nodiscard]] bool has_base_scenario() const {
    Cells cells;
    for (int record = 0; record < records_.size() && header_.columns[kScenario] != kAbsent;
         ++record) {
      read_labels(record, cells);
      if (is_base(cells)) return true;
    }
    return false;
  }

  [[nodiscard]] double number(int record, std::size_t position) const {
    return numbers_[record * numeric_.size() + position];
  }

  [[nodiscard]] int horizon(int record) const {
    constexpr int kFarthest = 1000;
    const double value = number(record, 0);
    if (value == std::floor(value) && std::abs(value) <= kFarthest) return static_cast<int>(value);
    refuse("{}, which is not a whole number of periods up to {}.",
           records_.holds(record, numeric_[0]), kFarthest);
  }

  // The horizons and the dates must tell the same story, since the tests depend on the overlap.
  [[nodiscard]] int months_in_period(std::span<const int> records) const {
    const auto fits = [&](int record, int months) {
      const TypedDate date = dates_[record];
      return month_of(date) / months - month_of(origins_[record]) / months == horizon(record) &&
             (date.months <= 1 || date.months == months) &&
             (month_of(date) - month_of(dates_[records[0]])) % months == 0;
    };
    constexpr std::array kChoices = {1, 3, 12};
    const auto fitting = [&](int months) {
      return std::ranges::count_if(records, [&](int record) { return fits(record, months); });
    };
    const bool all_nowcasts = std::ranges::all_of(records, [&](int r) { return horizon(r) == 0; });
    int months = *std::ranges::max_element(kChoices, {}, fitting);
    // Nowcasts fit any period that is short enough, so the dates' spacing decides.
    for (const int longer : kChoices) {
      if (all_nowcasts && fitting(longer) == std::ssize(records)) months = longer;
    }
    for (const int record : records) {
      if (fits(record, months)) continue;
      refuse(
          "{}: the date {} is not {} after the origin {}.\nThe origin is the last period that the "
          "model saw, and the horizon counts months, quarters or years from it.",
          records_.place(record), spelling(dates_[record]),
          plural(horizon(record), months == 1   ? "month"
                                  : months == 3 ? "quarter"
                                                : "year"),
          spelling(origins_[record]));
    }
    return months;
  }

  void fill(ForecastSet& set, std::span<const int> records) const {
    set.months = months_in_period(records);
    std::map<std::string, int> places;
    Cells cells;
    for (const int record : records) {
      read_labels(record, cells);
      const auto [place, is_new] = places.try_emplace(text(cells, kModel), count(set.models));
      if (place->first.empty()) refuse("{}: the row names no model.", records_.place(record));
      if (is_new) set.models.push_back({place->first});
      DatedValue cell{horizon(record), month_of(dates_[record]) / set.months * set.months,
                      number(record, 1), records_.line(record)};
      set.models[place->second].forecasts.push_back(cell);
      add_intervals(record, cell, set.models[place->second]);
      cell.value = header_.columns[kActual] != kAbsent ? number(record, 2) : kMissing;
      if (!is_missing(cell.value)) set.actuals.push_back(cell);
    }
    for (ModelTrack& model : set.models) settle_forecasts(model, set.months);
    settle_actuals(set);
  }

  void add_intervals(int record, DatedValue cell, ModelTrack& model) const {
    std::size_t position = first_end_;
    for (const IntervalColumns& columns : intervals_) {
      const double lower = number(record, position++), upper = number(record, position++);
      if (is_missing(lower) || is_missing(upper)) continue;
      if (lower > upper) {
        refuse("{}, which is above the interval's upper end, {}.\nSwap the two.",
               records_.holds(record, columns.lower), upper);
      }
      IntervalTracks& ends = model.intervals[columns.level];
      ends.lower.push_back({cell.horizon, cell.month, lower, cell.line});
      ends.upper.push_back({cell.horizon, cell.month, upper, cell.line});
    }
  }

  void settle_forecasts(ModelTrack& model, int months) const {
    Track& track = model.forecasts;
    std::ranges::stable_sort(track, {}, &DatedValue::key);
    if (const auto pair = std::ranges::adjacent_find(track, {}, &DatedValue::key);
        pair != track.end()) {
      refuse(
          "{}: duplicate forecast: {} has {} twice, at {} and {}.\nKeep one of the "
          "two rows, or tell them apart in a column named target or measure.",
          place_of_line(path_, pair[1].line), quote(model.name), describe(*pair, months),
          position_of_line(pair[0].line), position_of_line(pair[1].line));
    }
    std::erase_if(track, [](const DatedValue& cell) { return is_missing(cell.value); });
    for (auto& [level, ends] : model.intervals) {
      std::ranges::sort(ends.lower, {}, &DatedValue::key);
      std::ranges::sort(ends.upper, {}, &DatedValue::key);
    }
  }

  void settle_actuals(ForecastSet& set) const {
    std::ranges::stable_sort(set.actuals, {}, &DatedValue::key);
    const double rounding = rounding_of(set.actuals);
    Track distinct;
    for (const DatedValue& cell : set.actuals) {
      if (distinct.empty() || distinct.back().key() != cell.key()) distinct.push_back(cell);
      if (std::abs(cell.value - distinct.back().value) <= rounding) continue;
      refuse(
          "{}: the actual value for {} is {}, but {} has {}.\nModels can be compared only "
          "on the same values. Tell different series apart in a column named target.",
          place_of_line(path_, cell.line), describe(cell, set.months), cell.value,
          position_of_line(distinct.back().line), distinct.back().value);
    }
    set.actuals = std::move(distinct);
  }

  const std::string& path_;
  Header header_;
  Records records_;
  std::vector<TypedDate> origins_, dates_;
  std::vector<int> numeric_;  // the horizon, the forecast, any actual value and intervals
  std::vector<IntervalColumns> intervals_;
  std::size_t first_end_ = 0;  // in `numeric_`
  std::vector<double> numbers_;
  std::array<Spellings, kNames.size()> respelled_;
};

}  // namespace

// Taken from the usual change, since neither a level nor a trend says how large an error is.
double rounding_of(const Track& actuals) {
  constexpr double kShareOfChange = 1e-3, kShareOfSize = 1e-9;
  double changes = 0, size = 0;
  int steps = 0;
  for (std::size_t i = 0; i < actuals.size(); ++i) {
    size = std::max(size, std::abs(actuals[i].value));
    if (i == 0 || actuals[i].month <= actuals[i - 1].month) continue;
    changes += std::abs(actuals[i].value - actuals[i - 1].value);
    ++steps;
  }
  return kShareOfChange * changes / std::max(steps, 1) + kShareOfSize * size;
}

std::string describe(const DatedValue& cell, int months) {
  return fmt::format("{} at horizon {}", spelling({{cell.month / 12, cell.month % 12 + 1}, months}),
                     cell.horizon);
}

std::vector<ForecastSet> read_forecasts(Source& source, std::vector<std::string>& warnings,
                                        const Conventions& conventions,
                                        const OpenOptions& options) {
  const std::size_t earlier = warnings.size();
  const auto read = [&](const Sheet& sheet) {
    warnings.resize(earlier);  // without those of a sheet that was only tried
    return ForecastReader(sheet, conventions, warnings).read();
  };
  return read_source(source, read, options);
}

}  // namespace aggcast
