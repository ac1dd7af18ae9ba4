#include "host/report/inspect.hpp"

#include <numeric>

#include "host/core/table_builder.hpp"
#include "host/data/observations.hpp"
#include "host/report/inspect_summary.hpp"
#include "host/report/inspect_text.hpp"

namespace aggcast {
namespace {

using Kind = Table::Kind;

Table series_table(const PanelData& panel, std::span<const SeriesSummary> summaries) {
  TableBuilder table({{"series", Kind::text},
                      {"transform", Kind::text},
                      {"first", Kind::date},
                      {"last", Kind::date},
                      {"n", Kind::integer},
                      {"gaps", Kind::integer},
                      {"mean", Kind::number},
                      {"sd", Kind::number},
                      {"min", Kind::number},
                      {"max", Kind::number},
                      {"outliers", Kind::integer},
                      {"kpss_level", Kind::number},
                      {"kpss_change", Kind::number},
                      {"auto", Kind::text}});
  for (SeriesId id = 0; id < count(summaries); ++id) {
    const SeriesSummary& series = summaries[id];
    const auto code = panel.series[id].code;
    const auto date = [&](Row row) {
      return series.n > 0 ? panel.calendar.first_day(row).iso() : "";
    };
    table.add_row(panel.name(id), code ? name_of(*code) : "", date(series.first), date(series.last),
                  series.n, series.gaps(), series.mean, series.sd, series.min, series.max,
                  count(series.outliers), series.kpss_level, series.kpss_change,
                  series.n > 0 ? name_of(series.tested) : "");
  }
  return std::move(table).finish();
}

}  // namespace

Inspection inspect_panel(const PanelData& panel) {
  std::vector<SeriesSummary> summaries;
  summaries.reserve(panel.series.size());
  for (SeriesId id = 0; id < count(panel.series); ++id) summaries.push_back(summarise(panel, id));
  std::vector<SeriesId> all(panel.series.size());
  std::iota(all.begin(), all.end(), 0);
  return {series_table(panel, summaries), observations(panel, all),
          inspection_text(panel, summaries)};
}

}  // namespace aggcast
