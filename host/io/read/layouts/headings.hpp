// What the words of a heading, or of a row's label, say about the cells that go with it.
#pragma once

#include <string>
#include <string_view>

#include "host/io/read/sheet.hpp"

namespace aggcast {

/// `geo` for `geo: Reporting country` and for `geo (Labels)`.
std::string_view heading_code(std::string_view heading);

/// `OBS_VALUE`: a long file's observations.
bool names_values(std::string_view heading);
/// `OBS_FLAG`, `Footnotes`: said of one observation, and never of which series it is.
bool names_flags(std::string_view heading);
/// `Series ID`, `Country Code`: codes, even if they look like numbers.
bool names_codes(std::string_view heading);
/// `Series ID` or `Ticker`, but not `Country Code`: the codes of whole series.
bool names_series(std::string_view heading);
bool names_titles(std::string_view heading);
bool names_units(std::string_view heading);
/// `Item`, `Country`, `Unit`.
bool names_what_is_measured(std::string_view heading);
/// `Weight`, `Relative importance`.
bool names_weights(std::string_view heading);
/// `Label`, `Country Name`: the words that go with a code.
bool names_labels(std::string_view heading);
/// `Line`, `Unnamed: 0`.
bool names_row_numbers(std::string_view heading);
/// `Time Code`, `Month`: a date or a part of one.
bool mentions_time(std::string_view heading);
/// `Last update`, `Base period`: a date, but not that of the observations.
bool names_other_dates(std::string_view heading);
/// `Source`, `Unit`, `Release date`: a row that describes the series and does not name them.
bool names_metadata(std::string_view heading);

/// How well a key's code would name a series on its own: an item does better than a country, and
/// that better than a unit.
int naming_rank(std::string_view heading);

/// The name that rows `first` to `end` give a lone series, as `Series Id:,CUUR0000SA0` or
/// `Variable - CPI` do. Without one, it is `value`.
std::string name_in_titles(const Sheet& sheet, int first, int end);

}  // namespace aggcast
