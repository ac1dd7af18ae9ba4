#include "host/io/read/cell_notes.hpp"

#include "host/core/text.hpp"
#include "host/io/read/cell_faults.hpp"

namespace aggcast {

using Kind = NumberText::Kind;

void CellNotes::add(Kind kind, std::string_view text, const std::function<std::string()>& holds) {
  if (kind == Kind::too_large) refuse_as_too_large(holds());
  if (kind == Kind::missing) {
    has_dots_ = has_dots_ || text.starts_with('.') || text == "…";
  } else if (kind == Kind::dash) {
    if (first_dash_.empty()) first_dash_ = holds();
  } else if (told_.insert(kind).second) {
    warnings_.push_back(reading_of(holds(), kind));
  }
}

void CellNotes::finish(std::span<double> values, std::size_t width,
                       std::vector<std::string>& warnings) {
  append(warnings, warnings_);
  if (dashes_.empty()) return;
  std::vector<bool> rises(width), falls(width);
  for (std::size_t index = 0; has_dots_ && index < values.size(); ++index) {
    if (values[index] > 0) rises[index % width] = true;
    if (values[index] < 0) falls[index % width] = true;
  }
  std::size_t zeros = 0;
  for (const std::size_t index : dashes_) {
    if (!rises[index % width] || !falls[index % width]) continue;
    values[index] = 0;
    ++zeros;
  }
  if (zeros == 0) {
    warnings.push_back(reading_of(first_dash_, Kind::dash));
    return;
  }
  warnings.push_back(fmt::format(
      "{}; as dots mark missing values here, dashes are read as 0{}.", first_dash_,
      zeros < dashes_.size() ? " in series with both signs, and as missing in the others" : ""));
}

}  // namespace aggcast
