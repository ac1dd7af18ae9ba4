// Finds the calendar that a list of dates lies on. `order` lists the rows, oldest first.
#pragma once

#include <span>
#include <string>

#include "host/data/dated_rows.hpp"

namespace aggcast {

/// `2020`, `2020Q1`, `2020-03` or `2020-03-01`.
std::string spelling(TypedDate date);

/// @throws InputError for daily or weekly dates, or for two rows in one month.
void require_one_row_a_month(const DatedRows& rows, std::span<const int> order);

/// The calendar that starts at the oldest row and has a period of its own for every row.
/// @throws InputError if no daily, weekly, monthly, quarterly or annual one does.
Calendar find_calendar(const DatedRows& rows, std::span<const int> order);

}  // namespace aggcast
