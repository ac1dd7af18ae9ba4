#include "host/data/join.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/data/convert.hpp"

namespace aggcast {
namespace {

std::string describe_span(const PanelData& part) {
  return fmt::format("{} ({} to {})", part.sources[0].path, part.calendar.label(0),
                     part.calendar.label(part.rows - 1));
}

// A panel with the union's calendar and no series yet.
PanelData cover(const std::vector<PanelData>& parts) {
  const PanelData& lead = parts.front();
  Row first = 0, end = lead.rows;
  std::vector<std::string> warnings;
  for (const PanelData& part : parts) {
    const Row start = lead.calendar.row_of(part.calendar.first_day(0));
    first = std::min(first, start);
    end = std::max(end, start + part.rows);
    warnings.insert(warnings.end(), part.warnings.begin(), part.warnings.end());
    if (start >= lead.rows || start + part.rows <= 0) {
      warnings.push_back(
          fmt::format("{} shares no date with {}.", describe_span(part), describe_span(lead)));
    }
  }
  return {.calendar = Calendar(lead.calendar.periods_per_year(), lead.calendar.first_day(first)),
          .rows = end - first,
          .warnings = std::move(warnings)};
}

PanelData keep_apart(std::vector<PanelData> parts) {
  PanelData whole;
  for (const PanelData& part : parts) {
    for (const SeriesInfo& series : part.series) {
      whole.series.emplace_back(series).source += count(whole.sources);
    }
    whole.sources.insert(whole.sources.end(), part.sources.begin(), part.sources.end());
    append(whole.warnings, part.warnings);
  }
  const Calendar first = parts[0].calendar;
  whole.files = std::make_shared<const std::vector<PanelData>>(std::move(parts));
  PanelData joined = convert(whole, first.is_of_days() ? 12 : first.periods_per_year(), {}, {});
  joined.files = whole.files;
  return joined;
}

}  // namespace

PanelData join_by_date(std::vector<PanelData> parts) {
  if (parts.size() == 1) return std::move(parts.front());
  bool are_alike = true;
  for (const PanelData& part : parts) {
    if (!part.calendar.is_dated()) {
      refuse("{} has no dates, so it cannot be joined to another file.", part.sources[0].path);
    }
    are_alike &= !part.calendar.is_of_days() &&
                 part.calendar.periods_per_year() == parts[0].calendar.periods_per_year();
  }
  if (!are_alike) return keep_apart(std::move(parts));
  PanelData joined = cover(parts);
  std::size_t width = 0;
  for (const PanelData& part : parts) width += part.series.size();
  joined.values.reserve(width * joined.rows);
  for (PanelData& part : parts) {
    const Row before = joined.calendar.row_of(part.calendar.first_day(0));
    for (SeriesId id = 0; id < count(part.series); ++id) {
      const auto levels = part.levels(id);
      joined.values.insert(joined.values.end(), before, kMissing);
      joined.values.insert(joined.values.end(), levels.begin(), levels.end());
      joined.values.insert(joined.values.end(), joined.rows - before - part.rows, kMissing);
      joined.series.push_back(std::move(part.series[id]));
      joined.series.back().source += count(joined.sources);
    }
    for (Source& source : part.sources) {
      source.lines.insert(source.lines.begin(), before, 0);
      source.lines.resize(joined.rows);
      joined.sources.push_back(std::move(source));
    }
    part = {};
  }
  return joined;
}

}  // namespace aggcast
