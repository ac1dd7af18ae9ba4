#include "host/data/exclusion.hpp"

#include <algorithm>

#include "host/core/numbers.hpp"
#include "host/data/view.hpp"

namespace aggcast {

std::vector<RowSpan> under_shifts(Excluded excluded, std::span<const int> shifts) {
  std::vector<RowSpan> moved, joined;
  for (const int shift : shifts) {
    for (const auto [first, last] : excluded) {
      if (last >= shift) moved.push_back({std::max(first - shift, 0), last - shift});
    }
  }
  std::ranges::sort(moved, {}, &RowSpan::first);
  for (const RowSpan period : moved) {
    if (joined.empty() || period.first > joined.back().last + 1) joined.push_back(period);
    joined.back().last = std::max(joined.back().last, period.last);
  }
  return joined;
}

const RowSpan* period_holding(Excluded excluded, Row row) {
  const auto found =
      std::ranges::find_if(excluded, [row](RowSpan period) { return period.holds(row); });
  return found == excluded.end() ? nullptr : &*found;
}

bool touches(Excluded excluded, Row first, Row last) {
  return std::ranges::any_of(excluded, [&](RowSpan period) {
    return std::max(period.first, first) <= std::min(period.last, last);
  });
}

int rows_kept(Excluded excluded, Row first, Row last) {
  int rows = std::max(last - first + 1, 0);
  for (const RowSpan period : excluded) {
    rows -= std::max(std::min(period.last, last) - std::max(period.first, first) + 1, 0);
  }
  return rows;
}

bool spoils_error(Excluded excluded, const Calendar& calendar, Row origin, Row date) {
  return touches(excluded, origin - calendar.periods_per_year() + 1, date);
}

void blank_out(Excluded excluded, Row first, std::span<double> values) {
  for (const RowSpan period : excluded) {
    const Row end = std::min(period.last + 1, first + count(values));
    for (Row row = std::max(period.first, first); row < end; ++row) values[row - first] = kMissing;
  }
}

std::vector<double> blanked(std::span<const double> column, Excluded excluded, Row first,
                            Row last) {
  if (first > last) return {};
  std::vector<double> values(column.begin() + first, column.begin() + last + 1);
  blank_out(excluded, first, values);
  return values;
}

std::vector<double> kept_values(std::span<const double> column, Excluded excluded, Row first,
                                Row last) {
  std::vector<double> values;
  const auto keep_before = [&](Row end) {
    if (first < end) values.insert(values.end(), column.begin() + first, column.begin() + end);
  };
  for (const RowSpan period : excluded) {
    keep_before(std::min(period.first, last + 1));
    first = std::max(first, period.last + 1);
  }
  keep_before(last + 1);
  return values;
}

bool varies_outside(std::span<const double> column, Excluded excluded, Row first, Row last) {
  // The rows before the first period nearly always settle it, without a copy.
  const Row end = excluded.empty() ? last + 1 : std::min(excluded[0].first, last + 1);
  if (first < end && varies(column.subspan(first, end - first))) return true;
  return end <= last && varies(kept_values(column, excluded, first, last));
}

}  // namespace aggcast
