#include "host/io/read/layouts/table.hpp"

#include <fmt/format.h>

#include "host/core/text.hpp"
#include "host/io/read/layouts/across_table.hpp"
#include "host/io/read/layouts/long_table.hpp"
#include "host/io/read/layouts/split_dates.hpp"
#include "host/io/read/wide_table.hpp"

namespace aggcast {

DataTable read_table(const Sheet& sheet, const Conventions& conventions, RowFilter& filter) {
  const bool has_dates = declared_date_column(sheet).has_value();
  if (const auto header = has_dates ? std::nullopt : find_across_header(sheet)) {
    return read_keyed(sheet, find_across_table(sheet, *header, filter), conventions);
  }
  const JoinedDates joined = has_dates ? JoinedDates() : with_whole_dates(sheet);
  const Sheet& dated = joined.sheet ? *joined.sheet : sheet;
  WideLayout layout = find_wide_layout(dated);
  append(layout.warnings, joined.warnings);
  if (auto table = find_long_table(dated, layout, filter)) {
    return read_keyed(dated, std::move(*table), conventions);
  }
  DatedRows rows = read_wide_table(dated, std::move(layout), conventions);
  if (!rows.dates.empty() && rows.dates[0].months == 12 && are_seasons(rows.names)) {
    rows.warnings.push_back(fmt::format(
        "{}: {} are read as annual series, each on its own.\nIf they are the periods of one "
        "series, put the column of years before them.",
        sheet.path(), enumerate(rows.names, 3)));
  }
  return {std::move(rows)};
}

}  // namespace aggcast
