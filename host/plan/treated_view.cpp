#include "host/plan/treated_view.hpp"

#include <algorithm>

#include "host/core/numbers.hpp"
#include "host/models/fed_step.hpp"

namespace aggcast {
namespace {

using Cells = std::span<const TreatedView::Cell>;
using Treated = std::vector<std::optional<TreatedSeries>>;

Treated treat(const PanelData& panel, const View& plain, Cells cells, const Treatment& treatment,
              ThreadPool& pool) {
  Treated series(cells.size());
  pool.for_each(count(cells), [&](std::int64_t index) {
    const auto [column, origin, is_read] = cells[index];
    if (is_read) series[index].emplace(panel, plain.info(column).variable, treatment, origin);
  });
  return series;
}

View view_of(const View& plain, Cells cells, const Treated& series) {
  const Row rows = std::ranges::max(cells, {}, &TreatedView::Cell::origin).origin + 1;
  std::vector<View::ColumnInfo> columns;
  std::vector<double> values;
  values.reserve((cells.size() + plain.calendar().periods_per_year()) * rows);
  for (int index = 0; index < count(cells); ++index) {
    columns.push_back(plain.info(cells[index].column));
    std::span<const double> own = plain.values(cells[index].column).first(rows);
    if (const auto& treated = series[index]) {
      own = treated->values;
      columns.back().first_observed =
          std::min(columns.back().first_observed, treated->first_observed);
    }
    values.insert(values.end(), own.begin(), own.end());
    values.resize(columns.size() * rows, kMissing);
  }
  return {plain.calendar(), rows, std::move(columns), std::move(values)};
}

}  // namespace

void TreatmentLog::add(Key key, Date first_origin, Date last_origin) {
  auto& [first, last] =
      origins.try_emplace(std::move(key), first_origin, last_origin).first->second;
  first = std::min(first, first_origin);
  last = std::max(last, last_origin);
}

void TreatmentLog::merge(const TreatmentLog& other) {
  for (const auto& [key, span] : other.origins) add(key, span.first, span.second);
}

TreatedView::TreatedView(const PanelData& panel, const View& plain, Cells cells,
                         const Treatment& treatment, ThreadPool& pool)
    : series_(treat(panel, plain, cells, treatment, pool)), view_(view_of(plain, cells, series_)) {}

// A strategy feeds the equation with forecasts that have already got theirs back.
double TreatedView::fed_lack(const Window& window, const FittedEquation& equation, int step) const {
  double lack = 0;
  for (const FittedEquation::Term& term : equation.terms) {
    const int from = fed_step(term, step);
    if (from < 1) continue;
    const auto found = std::ranges::find(window.predictors, term.variable,
                                         [&](Column each) { return view_.info(each).variable; });
    const Column column = found == window.predictors.end() ? window.target : *found;
    lack += term.coefficient * series(column).lacks(from);
  }
  return lack;
}

void TreatedView::restore(std::span<const Window> windows, FitSlots& slots) const {
  for (const Window& window : windows) {
    const auto equation = slots.equations.find(window.first_slot);
    for (int k = 0; k < count(window.steps); ++k) {
      double& forecast = slots.forecasts[window.first_slot + k];
      forecast += series(window.target).lacks(window.steps[k]);
      if (equation == slots.equations.end()) continue;
      forecast -= fed_lack(window, equation->second, window.steps[k]);
    }
  }
}

void TreatedView::add_to(TreatmentLog& log) const {
  const Calendar& calendar = view_.calendar();
  for (Column column = 0; column < count(series_); ++column) {
    const auto& treated = series_[column];
    if (!treated) continue;
    const Date origin = calendar.first_day(count(treated->levels) - 1);
    const int shift = view_.info(column).shift;
    for (const auto [kind, row] : treated->changes) {
      const auto date = row < 0 ? std::nullopt : std::optional(calendar.first_day(row + shift));
      log.add({view_.info(column).name, kind, date}, origin, origin);
    }
  }
}

}  // namespace aggcast
