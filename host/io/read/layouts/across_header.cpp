#include "host/io/read/layouts/across_header.hpp"

#include <algorithm>
#include <set>

#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/io/read/layouts/date_parts.hpp"
#include "host/io/read/layouts/top_rows.hpp"

namespace aggcast {
namespace {

// R puts an X before a name that starts with a digit.
std::string_view as_date(std::string_view heading) {
  if (heading.starts_with('X')) heading.remove_prefix(1);
  const auto date = parse_date(heading);
  return date && !date->serial ? heading : "";
}

// The longest end of `Price index 2020M01` that is a date. The 1 of `Group 1 2020` is no month.
std::string_view date_after_words(std::string_view heading) {
  for (std::size_t space = heading.find(' '); space != std::string_view::npos;
       space = heading.find(' ')) {
    heading.remove_prefix(space + 1);
    const bool starts_with_count =
        heading.find(' ') <= 2 && to_integer(heading.substr(0, heading.find(' ')));
    if (!starts_with_count && !as_date(heading).empty()) return as_date(heading);
  }
  return {};
}

bool is_season(std::string_view text) {
  const auto season = parse_season(text);
  return season ? season->months < 12 : text.size() > 1 && parse_roman(text);
}

// Roman numerals that go past IV are months. Returns false if there are only I, V and X, which may
// be series or flags.
bool settle_numerals(std::vector<std::string>& periods) {
  std::size_t longest = 0;
  int highest = 0;
  for (const std::string& period : periods) {
    if (const auto number = parse_roman(period)) {
      longest = std::max(longest, period.size());
      highest = std::max(highest, *number);
    }
  }
  for (std::string& period : periods) {
    const auto number = parse_roman(period);
    if (number && highest > 4) period = 'M' + std::to_string(*number);
  }
  return longest != 1;
}

// Values such as 1700 and 2015 look like years too, but do not run in order.
bool run_in_order(const Cells& cells, int first) {
  constexpr int kWidestGap = 10;
  std::vector<Date> days;
  for (int column = first; column < cells.size(); ++column) {
    if (!could_be_number(cells[column])) continue;
    if (as_date(cells[column]).empty()) return false;
    days.push_back(parse_date(cells[column])->date.first_day);
  }
  const auto far_apart = [](Date one, Date next) {
    return std::abs(one.year - next.year) > kWidestGap;
  };
  const auto fall = std::ranges::is_sorted_until(days),
             rise = std::ranges::is_sorted_until(days, std::greater());
  // The dates may start again for each of several variables.
  const auto end = std::max(fall, rise);
  return (end == days.end() || *end == days.front()) &&
         std::adjacent_find(days.begin(), end, far_apart) == end;
}

class HeaderFinder {
 public:
  explicit HeaderFinder(const Sheet& sheet) : sheet_(sheet) {}

  std::optional<AcrossHeader> find() {
    const int rows = sheet_.is_table() ? 1 : std::min(sheet_.rows() - 1, kTopRows);
    for (int row = 0; row < rows; ++row) {
      sheet_.read(row, cells_);
      if (starts_dated_rows(cells_)) break;
      auto header = seasons_in(row);
      if (!header) header = dates_in(row);
      if (!header) header = worded_dates_in(row);
      if (!header) continue;
      if (is_data_row(*header) || has_dates_down(*header)) break;
      return header;
    }
    return std::nullopt;
  }

 private:
  template <class IsPeriod>
  [[nodiscard]] std::optional<AcrossHeader> run_of(int row, IsPeriod is_period) const {
    AcrossHeader header{.row = row};
    while (!is_period(cells_[header.first_column])) {
      if (++header.first_column >= std::min(cells_.size(), kLeadingColumns)) return std::nullopt;
    }
    header.periods.resize(cells_.size());
    int balance = 0;
    for (int column = header.first_column; column < cells_.size(); ++column) {
      if (cells_[column].empty()) continue;
      if (is_period(cells_[column])) header.periods[column] = cells_[column];
      balance += header.periods[column].empty() ? -1 : 1;
    }
    return balance >= 0 ? std::optional(header) : std::nullopt;
  }

  std::optional<AcrossHeader> dates_in(int row) {
    auto header = run_of(row, [](std::string_view text) { return !as_date(text).empty(); });
    if (!header || !run_in_order(cells_, header->first_column)) return std::nullopt;
    for (std::string& period : header->periods) period = std::string(as_date(period));
    std::set<std::string_view> distinct(header->periods.begin(), header->periods.end());
    distinct.erase("");
    // `geo\time` says which way the dates run.
    const bool is_declared = cells_[0].find('\\') != std::string_view::npos;
    if (distinct.size() < (is_declared ? 1 : 2)) return std::nullopt;
    const bool is_lone_series = distinct.size() > 2 && row + 2 == sheet_.rows();
    if (header->first_column == 0 && !is_lone_series) return std::nullopt;
    sheet_.read(row + 1, other_);
    if (is_season(other_[header->first_column]) || is_season(other_[header->first_column + 1])) {
      return std::nullopt;
    }
    const auto is_year = [](std::string_view text) { return parse_year(text).has_value(); };
    for (int column = 0; column < header->first_column && std::ranges::all_of(distinct, is_year);
         ++column) {
      // Rows I to IV may as well be sections.
      const std::vector<std::string> below = cells_below(*header, column);
      const bool is_in_doubt =
          std::ranges::count(below, "I") > 0 && months_under(cells_[column]) != 3;
      if (are_seasons(below) && !is_in_doubt) header->part_column = column;
    }
    return header;
  }

  // Unlike a title's cells, these run to the end of the row and repeat their words.
  [[nodiscard]] std::optional<AcrossHeader> worded_dates_in(int row) const {
    AcrossHeader header{.row = row, .first_column = cells_.filled_size()};
    header.periods.resize(cells_.size());
    header.variables.resize(cells_.size());
    std::set<std::string_view> dates, variables;
    for (; header.first_column > 0; --header.first_column) {
      const std::string_view heading = cells_[header.first_column - 1],
                             date = date_after_words(heading);
      if (date.empty()) break;
      const std::string_view words = trim(heading.substr(0, heading.size() - date.size()));
      header.periods[header.first_column - 1] = *dates.insert(date).first;
      header.variables[header.first_column - 1] = *variables.insert(words).first;
    }
    const int columns = cells_.filled_size() - header.first_column;
    if (dates.size() < 3 || columns < 3 * count(variables)) return std::nullopt;
    return header;
  }

  std::optional<AcrossHeader> seasons_in(int row) {
    auto header =
        run_of(row, [](std::string_view text) { return is_season(text) || parse_roman(text); });
    if (!header || header->first_column == 0) return std::nullopt;
    if (!settle_numerals(header->periods)) return std::nullopt;
    if (row > 0 && add_years_above(*header)) return header;
    if (!are_seasons(header->periods)) return std::nullopt;
    for (int column = header->first_column - 1; column >= 0; --column) {
      const std::vector<std::string> below = cells_below(*header, column);
      if (below.empty() || !parse_year(below.front())) continue;
      header->part_column = column;
      return header;
    }
    return std::nullopt;
  }

  // A year stands over all its months, or over the first of them.
  bool add_years_above(AcrossHeader& header) {
    sheet_.read(header.row - 1, other_);
    std::vector<std::string> dates(header.periods.size());
    std::optional<int> year = parse_year(other_[header.first_column - 1]);
    if (!parse_year(other_[header.first_column]) && !(year && header.first_column > 1))
      return false;
    int found = 0;
    for (int column = header.first_column; column < count(dates); ++column) {
      if (!other_[column].empty()) year = parse_year(other_[column]);
      if (!year || header.periods[column].empty()) continue;
      dates[column] = parse_season(header.periods[column])->in_year(*year);
      ++found;
    }
    if (found > 1) header.periods = std::move(dates);
    return found > 1;
  }

  // Of the first rows that have a number under the periods.
  std::vector<std::string> cells_below(const AcrossHeader& header, int column) {
    constexpr int kEnough = 14;
    std::vector<std::string> below;
    const int end = std::min(sheet_.rows(), header.row + kTopRows);
    for (int row = header.row + 1; row < end && count(below) < kEnough; ++row) {
      sheet_.read(row, other_);
      const auto values =
          std::span(other_.texts).subspan(std::min(header.first_column, other_.size()));
      if (std::ranges::any_of(values, could_be_number)) below.emplace_back(other_[column]);
    }
    return below;
  }

  // A row of data may hold several dates, but then a header above has a name for each.
  bool is_data_row(const AcrossHeader& header) {
    for (int row = 0; row < header.row; ++row) {
      sheet_.read(row, other_);
      std::set<std::string_view> names;
      bool names_all = true;
      for (int column = 0; column < count(header.periods) && names_all; ++column) {
        if (header.periods[column].empty()) continue;
        names_all = !other_[column].empty() && !parse_date(other_[column]) &&
                    names.insert(other_[column]).second;
      }
      if (names_all && names.size() > 1) return true;
    }
    return false;
  }

  // Series may be named 2011, 2012 and 2013, or for the dates of their release.
  bool has_dates_down(const AcrossHeader& header) {
    for (int column = 0; column < header.first_column; ++column) {
      if (column == header.part_column || (column > 0 && !names_dates(cells_[column]))) continue;
      std::vector<DateText> dates;
      const std::vector<std::string> below = cells_below(header, column);
      for (const std::string& text : below) {
        if (const auto date = parse_date(text)) dates.push_back(*date);
      }
      const auto jumps = [](const DateText& one, const DateText& next) {
        return one.numeric && std::abs(one.date.first_day.year - next.date.first_day.year) > 1;
      };
      const bool is_steady = std::ranges::adjacent_find(dates, jumps) == dates.end();
      if (2 * dates.size() > below.size() && (is_steady || names_dates(cells_[column])))
        return true;
    }
    return false;
  }

  const Sheet& sheet_;
  Cells cells_, other_;
};

}  // namespace

bool are_seasons(std::span<const std::string> texts) {
  std::set<int> named, months, quarters;
  for (const std::string& text : texts) {
    const auto season = parse_season(text);
    if (!season || season->months == 12) continue;
    (season->months == 1 ? months : quarters).insert(season->number);
    if (season->is_named) named.insert(season->number);
  }
  return named.size() >= 3 || months.size() == 12 || quarters.size() == 4;
}

std::optional<AcrossHeader> find_across_header(const Sheet& sheet) {
  return HeaderFinder(sheet).find();
}

}  // namespace aggcast
