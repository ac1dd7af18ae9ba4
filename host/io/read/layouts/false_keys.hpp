// Columns of a long file that look like keys, but would cut each series into stretches of time.
#pragma once

#include "host/io/read/layouts/code_column.hpp"

namespace aggcast {

/// Whether the column changes, but only with the date.
bool follows_date(const CodeColumn& column, const CodeColumn& dates);

/// Whether it has a text for each date, or for each month or quarter of the year.
bool labels_periods(const CodeColumn& column, const CodeColumn& dates);

/// Whether `labels` spells out `codes`, in words that change at some date.
bool is_changing_label(const CodeColumn& labels, const CodeColumn& codes, const CodeColumn& dates);

}  // namespace aggcast
