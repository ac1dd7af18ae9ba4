#include "host/evaluate/contest.hpp"

#include <algorithm>
#include <numeric>

#include "host/core/errors.hpp"
#include "host/core/text.hpp"
#include "host/data/frequency.hpp"

namespace aggcast {
namespace {

// No day of a period comes after this.
Date end_of(TypedDate date) {
  Date end = date.last_month();
  if (date.months > 0) end.day = 31;
  return end;
}

}  // namespace

Period::Period(std::string_view option, const std::string& text) {
  const std::vector<std::string> ends = split(text, ':');
  if (ends.size() > 2 || (ends.front().empty() && ends.back().empty())) {
    refuse("{}: \"{}\" is not a period.\nWrite it as 2015-01:2019-12, 2021: or 2020.", option,
           text);
  }
  if (!ends.front().empty()) first = require_date(option, ends.front()).first_day;
  if (!ends.back().empty()) last = end_of(require_date(option, ends.back()));
  if (last < first) refuse("{} {}: the period ends before it starts.", option, text);
}

bool Period::touches(Date date, int months) const {
  return date <= last && end_of({date, months}) >= first;
}

std::string Contest::date_label(int row) const { return spelling({dates[row], months}); }

std::string Contest::title() const {
  return (target.empty() ? source : target) + (measure.empty() ? "" : " (" + measure + ")");
}

std::vector<int> Contest::everyone() const {
  std::vector<int> all(entrants.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

std::vector<int> Contest::present(std::span<const int> models, int k) const {
  std::vector<int> found;
  for (const int& model : models) {
    if (!shared_rows({&model, 1}, k).empty()) found.push_back(model);
  }
  return found;
}

std::vector<int> Contest::shared_rows(std::span<const int> models, int k) const {
  std::vector<int> shared(models.empty() ? 0 : rows);
  std::iota(shared.begin(), shared.end(), 0);
  for (const int model : models) {
    std::erase_if(shared, [&](int row) { return is_missing(value(model, k, row)); });
  }
  return shared;
}

std::vector<std::vector<int>> Contest::shared_paths(std::span<const int> models, int last) const {
  if (last == 0) return {shared_rows(models, 0)};
  const auto origin = [&](int k, int row) {
    if (dates.empty()) return row;  // a backtest's rows are its origins
    return dates[row].month_number() - horizons[k] * months;
  };
  std::vector<std::vector<int>> paths(last + 1);
  std::vector<int> origins;
  for (int k = 0; k <= last; ++k) {
    paths[k] = shared_rows(models, k);
    for (const int row : paths[k]) origins.push_back(origin(k, row));
  }
  std::ranges::sort(origins);
  for (int k = 0; k <= last; ++k) {
    std::erase_if(paths[k], [&](int row) {
      const auto [first, end] = std::equal_range(origins.begin(), origins.end(), origin(k, row));
      return end - first <= last;
    });
  }
  return paths;
}

comparison::Columns Contest::values(std::span<const int> models, int k,
                                    std::span<const int> at) const {
  comparison::Columns columns{count(at), count(models)};
  columns.values.reserve(at.size() * models.size());
  for (const int model : models) {
    for (const int row : at) columns.values.push_back(value(model, k, row));
  }
  return columns;
}

comparison::Columns Contest::losses(std::span<const int> models, int k, std::span<const int> at,
                                    Loss loss) const {
  comparison::Columns columns = values(models, k, at);
  if (!has_errors) return columns;
  for (double& error : columns.values)
    error = loss == Loss::squared ? error * error : std::abs(error);
  return columns;
}

void Contest::restrict_to(std::span<const Period> periods, std::span<const Period> excluded) {
  if (periods.empty() && excluded.empty()) return;
  if (dates.empty()) {
    refuse("{}: the rows have no dates, so --period and --exclude cannot choose any.\n{}", source,
           "Add a column named date.");
  }
  for (int row = 0; row < rows; ++row) {
    const auto holds = [&](const Period& period) { return period.touches(dates[row], months); };
    const bool chosen = periods.empty() || std::ranges::any_of(periods, holds);
    if (chosen && std::ranges::none_of(excluded, holds)) continue;
    for (Entrant& entrant : entrants) {
      for (std::size_t cell = row; cell < entrant.values.size(); cell += rows) {
        entrant.values[cell] = kMissing;
      }
    }
  }
}

}  // namespace aggcast
