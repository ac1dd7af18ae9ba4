#include "host/io/read/layouts/split_dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/io/read/date_text.hpp"
#include "host/io/read/layouts/date_parts.hpp"
#include "host/io/read/layouts/headings.hpp"
#include "host/io/read/layouts/top_rows.hpp"
#include "host/io/read/number_text.hpp"

namespace aggcast {
namespace {

constexpr auto kDayWords = std::to_array<std::string_view>({"day", "tag", "jour", "dia", "día"});

struct PartColumns {
  int first_row = 0, year = 0, season = 0;
  std::optional<int> day;
  std::string season_heading;
};

// A bare number is a month or quarter only under a heading that says which.
std::optional<Season> season_under(std::string_view heading, std::string_view text) {
  const auto number = to_number(text);
  if (!number) return parse_season(text);
  const int months = heading.size() > 1 ? months_under(heading) : 0;
  if (months == 0 || *number < 1 || *number * months > 12 || *number != std::floor(*number)) {
    return std::nullopt;
  }
  return Season{months, static_cast<int>(*number)};
}

// Months come before quarters, in a file that has a column of each.
std::optional<PartColumns> parts_in(const Cells& cells, const std::vector<std::string>& headings) {
  std::optional<int> season_column, year_column;
  Season season{.months = 13};
  for (int column = 0; column < count(headings); ++column) {
    const auto found = season_under(headings[column], cells[column]);
    if (found && found->months < season.months &&
        (found->months < 12 || is_digit(cells[column].back()))) {
      season = *found;
      season_column = column;
    }
    const std::string& heading = headings[column];
    if (!year_column && parse_year(cells[column]) && names_dates(heading) &&
        !names_other_dates(heading)) {
      year_column = column;
    }
  }
  if (!season_column) return std::nullopt;
  if (!year_column && *season_column > 0) year_column = *season_column - 1;
  const auto year = year_column ? parse_year(cells[*year_column]) : std::nullopt;
  if (!year) return std::nullopt;
  const auto is_whole_date = [&](std::string_view text) {
    const auto whole = parse_date(text);
    return whole && !whole->numeric && !whole->serial && whole->date.months == 0 &&
           whole->date.first_day.year == *year;
  };
  PartColumns parts{
      .year = *year_column, .season = *season_column, .season_heading = headings[*season_column]};
  for (int column = 0; column < count(headings); ++column) {
    if (is_whole_date(cells[column]) && !names_other_dates(headings[column])) return std::nullopt;
    if (season.months == 1 && is_one_of(headings[column], kDayWords)) parts.day = column;
  }
  return parts;
}

std::optional<PartColumns> find_parts(const Sheet& sheet) {
  std::vector<std::string> headings(kLeadingColumns);
  Cells cells;
  for (int row = 0; row < std::min(sheet.rows(), kTopRows); ++row) {
    sheet.read(row, cells);
    if (starts_dated_rows(cells)) break;
    if (auto parts = parts_in(cells, headings)) {
      parts->first_row = row;
      return parts;
    }
    const auto leading = std::span(cells.texts).first(std::min(cells.size(), kLeadingColumns));
    if (std::ranges::any_of(leading, could_be_number)) continue;
    for (int column = 0; column < kLeadingColumns; ++column) {
      if (!cells[column].empty()) headings[column] = cells[column];
    }
  }
  return std::nullopt;
}

class WholeDates final : public Sheet {
 public:
  WholeDates(const Sheet& sheet, PartColumns parts)
      : sheet_(sheet), parts_(std::move(parts)), dates_(sheet.rows()) {
    std::optional<int> year;
    Cells cells;
    for (int row = 0; row < sheet.rows(); ++row) {
      sheet.read(row, cells);
      const std::string_view year_text = cells[parts_.year], text = cells[parts_.season];
      if (!year_text.empty()) year = parse_year(year_text);
      if (year && !text.empty() && row >= parts_.first_row) dates_[row] = date_of(*year, cells);
    }
  }

  // M1, M2 and M3 may be series, and MAR a country.
  [[nodiscard]] bool is_convincing() const {
    constexpr int kMostCodes = 5;
    const bool enough = names_dates(parts_.season_heading) || named_ || quarters_.size() == 4 ||
                        count(months_) > kMostCodes;
    return enough && seasons_ > others_;
  }

  [[nodiscard]] const std::string& path() const override { return sheet_.path(); }
  [[nodiscard]] int rows() const override { return sheet_.rows(); }
  [[nodiscard]] int line(int row) const override { return sheet_.line(row); }
  [[nodiscard]] char separator() const override { return sheet_.separator(); }

  void read(int row, Cells& cells) const override {
    sheet_.read(row, cells);
    if (cells.size() <= std::max(parts_.year, parts_.season)) return;
    if (!dates_[row].empty()) cells.texts[parts_.year] = dates_[row];
    if (cells[parts_.year].empty()) cells.texts[parts_.year] = cells[parts_.season];
    cells.texts[parts_.season] = {};
    if (parts_.day && *parts_.day < cells.size()) cells.texts[*parts_.day] = {};
  }

 private:
  // What is no month or quarter stays in the text, so that the row is refused for its date.
  std::string date_of(int year, const Cells& cells) {
    const auto season = season_under(parts_.season_heading, cells[parts_.season]);
    ++(season ? seasons_ : others_);
    if (!season) return fmt::format("{} ({})", year, cells[parts_.season]);
    if (season->months < 12) (season->months == 1 ? months_ : quarters_).insert(season->number);
    named_ = named_ || (season->is_named && months_.size() + quarters_.size() > 1);
    if (!parts_.day) return season->in_year(year);
    return fmt::format("{}-{}-{}", year, season->number, cells[*parts_.day]);
  }

  const Sheet& sheet_;
  PartColumns parts_;
  std::vector<std::string> dates_;
  std::set<int> months_, quarters_;
  int seasons_ = 0, others_ = 0;
  bool named_ = false;
};

}  // namespace

std::unique_ptr<Sheet> with_whole_dates(const Sheet& sheet) {
  auto parts = find_parts(sheet);
  if (!parts) return nullptr;
  auto view = std::make_unique<WholeDates>(sheet, std::move(*parts));
  if (!view->is_convincing()) return nullptr;
  return view;
}

}  // namespace aggcast
