#include "host/models/selector.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/models/lag_order.hpp"

namespace aggcast {
namespace {

// A dummy marks the season of the row, but a reader thinks of the target's, `lead` periods later.
std::string name_of_term(const View& view, Column column, int lead) {
  const int season = view.season_of(column);
  if (season == 0) return view.info(column).name;
  return fmt::format("season {}", (season + lead) % view.calendar().periods_per_year() + 1);
}

// A selector that tries a dummy for each row shows those after its other terms.
void add_impulses(const Calendar& calendar, const kernels::Regression& fit, Explanation& out) {
  const auto impulses = out.selected->detail("impulses", 0);
  if (impulses.empty()) return;
  EquationArrays& equation = out.selected->equations;
  equation.coefficients.resize(out.terms.size());
  equation.coefficients.insert(equation.coefficients.end(), impulses.begin(), impulses.end());
  equation.stride = equation.coefficients.size();
  for (Row row = fit.first; row <= fit.last; ++row) {
    out.terms.push_back({"(impulse " + calendar.label(row + fit.lead) + ")", 0});
  }
}

}  // namespace

Deadline deadline_in(std::optional<double> seconds) {
  if (!seconds) return std::nullopt;
  using Clock = std::chrono::steady_clock;
  const std::chrono::duration<double> limit(std::min(*seconds, 1e9));
  return Clock::now() + std::chrono::duration_cast<Clock::duration>(limit);
}

std::span<const double> Selected::detail(std::string_view name, std::size_t fit) const {
  const auto found = std::ranges::find(details, name, &Detail::name);
  if (found == details.end()) return {};
  return std::span(found->values).subspan(fit * found->size, found->size);
}

Selector::Selector(const KeyValues& keys) : settings_(RegressionSettings::of(keys)) {
  settings_.selects = true;
  settings_.keep_lags = keys.flag("keep_lags");
  if (settings_.lags == 0 && !settings_.uses_predictors()) {
    refuse("{}: with lags=0 and x_lags=0 there is nothing to select from.", keys.place());
  }
  if (!settings_.uses_predictors() && !keys.text("keep").empty()) {
    refuse("{}: keep names predictors, but x_lags is 0.", keys.place());
  }
}

std::vector<Key> Selector::keys() {
  std::vector<Key> keys = RegressionSettings::keys(
      "1", Key::integer("x_lags", "1", 0, kMostLags, "lags of each predictor"), true);
  keys.push_back(Key::flag("keep_lags", "the own lags are always in, by least squares"));
  keys.push_back({"keep", "", "predictors that are always in, by least squares", Key::Type::text});
  for (Key& key : keys) key.needs_dates = true;
  return keys;
}

Explanation Selector::explain(const FitBatch& batch, Deadline deadline, Notes& notes) const {
  RegressionSettings settings = settings_;
  settings.iterated = settings.forecasts = false;
  settings.drops_duplicates = true;
  if (batch.windows[0].steps[0] == 0) {
    if (settings.x_ahead) refuse("x_ahead adds nothing at horizon 0.\nLeave it out.");
    settings.lags = 0;
  }
  RegressionPlan plan(batch.view, settings);
  FitSlots slots(1);
  plan.add_all(equations_of(batch, settings), slots);
  for (auto& [message, names] : slots.notes) notes[message].merge(names);
  if (!slots.faults.empty()) return {slots.faults.begin()->second};

  const Regressions& regressions = plan.regressions();
  Explanation explanation{.rows = plan.equations()[0].rows, .kept = regressions.designs[0].kept};
  for (const kernels::Term term : regressions.terms_of(0)) {
    explanation.terms.push_back(
        {name_of_term(batch.view, term.column, regressions.fits[0].lead), term.lag});
  }
  explanation.criterion =
      criterion_name(explanation.rows, count(explanation.terms) - explanation.kept);
  Task task(batch.task, share_after_lag_choice(settings));
  explanation.selected =
      select(batch.data,
             {regressions, blocks_of(regressions), plan.streams(), true, true, deadline}, task);
  add_impulses(batch.view.calendar(), regressions.fits[0], explanation);
  return explanation;
}

}  // namespace aggcast
