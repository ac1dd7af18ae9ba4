// `--exclude`: rows that nothing is estimated on, although a forecast may start from them.
#pragma once

#include <span>
#include <vector>

#include "host/core/calendar.hpp"

namespace aggcast {

/// Ascending, and none touches the next.
using Excluded = std::span<const RowSpan>;

/// The rows in which any series with one of these leads holds an excluded period.
std::vector<RowSpan> under_shifts(Excluded excluded, std::span<const int> shifts);

/// Null if the row is not excluded.
const RowSpan* period_holding(Excluded excluded, Row row);
/// Whether any of the rows [first, last] is excluded.
bool touches(Excluded excluded, Row first, Row last);
/// How many of the rows [first, last] are not.
int rows_kept(Excluded excluded, Row first, Row last);

/// Whether a forecast's error says nothing of ordinary times: an excluded period lies on the way to
/// its date, or in the year up to its origin, from which its lags come.
bool spoils_error(Excluded excluded, const Calendar& calendar, Row origin, Row date);

/// Makes the excluded ones missing. `values` start at row `first`.
void blank_out(Excluded excluded, Row first, std::span<double> values);
/// Rows [first, last] of a whole column, with the excluded ones missing.
std::vector<double> blanked(std::span<const double> column, Excluded excluded, Row first, Row last);
/// The same, with the excluded ones cut out.
std::vector<double> kept_values(std::span<const double> column, Excluded excluded, Row first,
                                Row last);
/// Whether those differ by more than round-off.
bool varies_outside(std::span<const double> column, Excluded excluded, Row first, Row last);

}  // namespace aggcast
