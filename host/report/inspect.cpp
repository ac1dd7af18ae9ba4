#include "host/report/inspect.hpp"

#include <numeric>

#include "host/core/table_builder.hpp"
#include "host/data/convert.hpp"
#include "host/data/observations.hpp"
#include "host/report/inspect_advice.hpp"
#include "host/report/inspect_summary.hpp"
#include "host/report/inspect_text.hpp"

namespace aggcast {
namespace {

using Kind = Table::Kind;

TableBuilder start_series_table() {
  return TableBuilder({{"series", Kind::text},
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
}

void add_series(const PanelData& panel, std::span<const SeriesSummary> summaries,
                TableBuilder& table) {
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
}

std::vector<SeriesSummary> summaries_of(const PanelData& panel) {
  std::vector<SeriesSummary> summaries;
  summaries.reserve(panel.series.size());
  for (SeriesId id = 0; id < count(panel.series); ++id) summaries.push_back(summarise(panel, id));
  return summaries;
}

// It is for the data as a run would have them.
std::string advice_after_conversion(const PanelData& panel) {
  if (panel.files) return advice(panel, summaries_of(panel));
  PanelData monthly = convert(panel, 12, {}, {});
  monthly.files = std::make_shared<const std::vector<PanelData>>(1, panel);
  return advice(monthly, summaries_of(monthly));
}

}  // namespace

Inspection inspect_panel(const PanelData& panel) {
  TableBuilder series = start_series_table();
  std::string text;
  std::vector<SeriesSummary> summaries;
  for (const PanelData& file : files_of(panel)) {
    summaries = summaries_of(file);
    add_series(file, summaries, series);
    text += (text.empty() ? "" : "\n") + inspection_text(file, summaries);
  }
  if (panel.files && panel.weights) text += '\n' + weights_text(panel);
  const bool is_converted = panel.files || panel.calendar.is_of_days();
  text += is_converted ? advice_after_conversion(panel) : advice(panel, summaries);
  std::vector<SeriesId> all(panel.series.size());
  std::iota(all.begin(), all.end(), 0);
  return {std::move(series).finish(), observations(panel, all), std::move(text)};
}

}  // namespace aggcast
