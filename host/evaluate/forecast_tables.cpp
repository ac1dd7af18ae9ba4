#include "host/evaluate/forecast_tables.hpp"
#include "host/core/reserved_names.hpp"

namespace aggcast {

using enum Table::Kind;

namespace {

TableBuilder start_table(bool names_series, std::initializer_list<TableBuilder::Heading> more) {
  std::vector<TableBuilder::Heading> headings = {
      {"model", text}, {"origin", date}, {"horizon", integer}, {"date", date}};
  if (names_series) headings.push_back({"series", text});
  headings.insert(headings.end(), {{"forecast", number}, {"actual", number}});
  headings.insert(headings.end(), more);
  return TableBuilder(headings);
}

}  // namespace

ForecastTables::ForecastTables(const Setup& setup)
    : setup_(setup),
      dates_(setup.panel.calendar.first_days(setup.panel.rows +
                                             setup.questions[0].schedule.steps.back())),
      forecasts_(start_table(false, {{"target", text}, {"measure", text}})),
      components_(start_table(
          true, {{"weight", number}, {"target", text}, {"measure", text}, {"multiplier", number}})),
      subtotals_(start_table(true, {{"target", text}, {"measure", text}})) {}

void ForecastTables::add(const Outcome& outcome, const Bands& bands) {
  const Schedule& schedule = outcome.question.schedule;
  const std::string &target = outcome.question.name(), &measure = name_of(outcome.measure);
  for (int model = 0; model < count(setup_.models); ++model) {
    const std::string& label = setup_.models[model].label;
    std::vector<ComponentOutcome> components, subtotals;
    if (setup_.keeps_components) {
      components = outcome.components(model);
      subtotals = outcome.subtotals(model);
    }
    for_each_cell(schedule, [&](int cell, Row origin, int step) {
      forecasts_.add_row(label, dates_[origin], step, dates_[origin + step],
                         outcome.forecasts[model][cell], outcome.actual[cell], target, measure);
      forecast_bands_.add(bands, model, outcome.question.target.series, cell,
                          outcome.forecasts[model][cell]);
      for (const ComponentOutcome& part : components) {
        const double weight = part.forecast_weights.empty() ? part.weights[origin - schedule.first]
                                                            : part.forecast_weights[cell];
        components_.add_row(label, dates_[origin], step, dates_[origin + step],
                            setup_.panel.name(part.series), part.forecast[cell], part.actual[cell],
                            weight, target, measure, part.multipliers[origin - schedule.first]);
        component_bands_.add(bands, model, part.series, cell, part.forecast[cell]);
      }
      for (const ComponentOutcome& group : subtotals) {
        subtotals_.add_row(label, dates_[origin], step, dates_[origin + step],
                           setup_.panel.name(group.series), group.forecast[cell],
                           group.actual[cell], target, measure);
        subtotal_bands_.add(bands, model, group.series, cell, group.forecast[cell]);
      }
    });
  }
}

Table ForecastTables::finish(TableBuilder& table, BandColumns& bands) const {
  bands.move_to(table);
  if (setup_.command == Command::forecast) table.add_constant_column("scenario", kBaseScenario);
  return std::move(table).finish();
}

}  // namespace aggcast
