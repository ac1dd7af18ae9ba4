#include <algorithm>
#include <set>

#include "host/core/errors.hpp"
#include "host/core/text.hpp"
#include "host/evaluate/revisions/revisions.hpp"

namespace aggcast {
namespace {

void require_shared(const EarlierRun& earlier, const char* column,
                    const std::vector<std::string>& names) {
  std::set<std::string> known;
  for (std::size_t row = 0; row < earlier.forecasts.rows(); ++row) {
    known.insert(earlier.forecasts.text(row, column));
  }
  if (std::ranges::any_of(names, [&](const std::string& name) { return known.contains(name); }))
    return;
  refuse(
      "--since {0}: the two runs have no {1} in common. That one has {2}, and this one {3}.\nThey "
      "are matched by {4}.",
      earlier.folder, column, enumerate(std::vector(known.begin(), known.end()), 5),
      enumerate(names, 5),
      std::string_view(column) == "model" ? "label, as in 'main: ar(lags=4)'" : "name");
}

}  // namespace

void require_comparable(const EarlierRun& earlier, const Setup& setup) {
  const Calendar& calendar = setup.panel.calendar;
  if (calendar.periods_per_year() != earlier.panel.calendar.periods_per_year()) {
    refuse("--since {}: that run's data are {}, but these are {}.", earlier.folder,
           earlier.panel.calendar.frequency_name(), calendar.frequency_name());
  }
  std::vector<std::string> targets, measures, models;
  for (const Question& question : setup.questions) targets.push_back(question.name());
  for (const Measure measure : setup.questions[0].measures) measures.push_back(name_of(measure));
  for (const NamedModel& model : setup.models) models.push_back(model.label);
  require_shared(earlier, "target", targets);
  require_shared(earlier, "measure", measures);
  require_shared(earlier, "model", models);

  const Answers before(earlier.forecasts, earlier.contributions);
  for (const Question& question : setup.questions) {
    const auto found = before.origins().find(question.name());
    if (found == before.origins().end()) continue;
    const Row origin = calendar.row_of(found->second);
    if (origin <= question.schedule.last) continue;
    refuse(
        "--since {}: that run knew \"{}\" up to {}, but here it ends in {}.\nName an earlier run, "
        "or give the later data.",
        earlier.folder, question.name(), calendar.label(origin),
        calendar.label(question.schedule.last));
  }
}

}  // namespace aggcast
