#include <algorithm>
#include <cmath>

#include "host/core/numbers.hpp"
#include "host/models/reduction.hpp"
#include "host/models/system.hpp"

namespace aggcast {
namespace {

class VectorAutoregression final : public Model, public HasFootprint {
 public:
  explicit VectorAutoregression(const KeyValues& keys) : settings_(RegressionSettings::of(keys)) {}

  [[nodiscard]] bool uses_predictors() const override { return true; }
  [[nodiscard]] bool is_direct() const override { return !settings_.iterated; }
  [[nodiscard]] bool is_system() const override { return true; }

  [[nodiscard]] double cost(const Window& window) const override {
    const double size = count(window.predictors) + 1, rows = window.origin - window.first + 1;
    const double terms =
        std::min(size * settings_.lags.value_or(settings_.max_lags.value_or(12)), rows);
    const double fit = 3 + 1e-4 * terms * terms * (window.first > 0 ? rows : 30);
    return fit * (is_direct() ? count(window.steps) : 1) / windows_per_system(window);
  }

  [[nodiscard]] Footprint footprint(const Load& load) const override {
    const double size = load.predictors + 1;
    const double longest = settings_.max_lags.value_or(std::max(load.periods_per_year, 4));
    const double lags =
        settings_.lags ? *settings_.lags
                       : std::clamp(std::floor(load.rows / size / 2), 1.0, std::max(longest, 1.0));
    // Each triangle has a running copy. That of the series finds those that the others span.
    const double columns = size * lags + lags < load.rows ? size * (lags + 1) : 0;
    const double results =
        size * ((is_direct() ? 1 : load.steps) + (load.wants_residuals ? load.rows : 0));
    return {need_of_systems(load, load.origins * (is_direct() ? load.steps : 1), kNumber * results,
                            2 * kNumber * (size * size + columns * columns))};
  }

  void forecast(const FitBatch& batch, FitSlots& out) const override {
    std::vector<System> systems = systems_of(
        batch, {.direct = is_direct(), .lags = settings_.lags.value_or(most_lags(batch.view))},
        out);
    std::erase_if(systems, [&](const System& system) {
      const int lags = settings_.lags.value_or(std::min(most_lags(batch.view), 1));
      if (system.complete_since <= system.key.first || system.latest_rows() >= lags) return false;
      system.fail(system.missing_lag(batch.view), out);
      return true;
    });
    std::vector<kernels::VarSystem> problems;
    std::vector<kernels::VarFit> fits;
    std::vector<std::vector<std::uint8_t>> spanned;
    for (System& system : systems) {
      problems.push_back(problem_of(batch.view, system));
      fits.push_back({system.paths(batch.wants_residuals),
                      spanned.emplace_back(system.key.columns.size()).data()});
    }
    cpu_for("var", batch, out)
        .run(&kernels::Backend::var,
             kernels::VarBatch{batch.view.matrix(), problems.data(), count(problems),
                               batch.task.monitor(count(problems))},
             kernels::VarResult{fits.data()});
    for (int i = 0; i < count(systems); ++i) write(batch, systems[i], fits[i], out);
  }

 private:
  [[nodiscard]] int most_lags(const View& view) const {
    return settings_.max_lags.value_or(std::max(view.calendar().periods_per_year(), 4));
  }

  [[nodiscard]] int seasons_of(const View& view) const {
    return settings_.seasonal ? view.calendar().periods_per_year() : 1;
  }

  [[nodiscard]] kernels::VarSystem problem_of(const View& view, const System& system) const {
    using enum kernels::VarOrder;
    const int seasons = seasons_of(view);
    if (settings_.lags) return {system.window(seasons), system.key.lead, fixed, *settings_.lags};
    const LagCriterion criterion = settings_.criterion;
    return {.window = system.window(seasons),
            .lead = system.key.lead,
            .order = criterion == LagCriterion::aic   ? aic
                     : criterion == LagCriterion::bic ? bic
                                                      : hq,
            .lags = std::min(most_lags(view), system.latest_rows()),
            // Close to as many coefficients as rows, every criterion picks the longest order.
            .rows_per_coefficient = settings_.max_lags ? 1 : 2};
  }

  void write(const FitBatch& batch, System& system, const kernels::VarFit& fit,
             FitSlots& out) const {
    if (fit.rows < fit.needed_rows) {
      const char* remedy = fit.rows > fit.lags + 1 ? ", which bvar may fit" : "";
      system.fail(system.too_short(fit.rows, fit.needed_rows, remedy), out);
      return;
    }
    for (int j = 0; j < count(system.key.columns); ++j) {
      if (fit.spanned[j] == 0) continue;
      out.notes
          ["var leaves out the lags of these series wherever they are constant or a combination "
           "of the others: {}."]
              .insert(batch.view.info(system.key.columns[j]).name);
    }
    system.write(batch, seasons_of(batch.view), fit.lags, out, [&](int slot) {
      out.describe(slot, "rows", fit.rows);
      out.describe(slot, "lags", fit.lags);
    });
  }

  RegressionSettings settings_;
};

}  // namespace

ModelEntry var_entry() {
  std::vector<Key> keys = RegressionSettings::keys("bic", std::nullopt, true);
  std::ranges::find(keys, "lags", &Key::name)->help =
      "lags of every series, or the criterion that chooses how many; bic is Schwarz's SC";
  std::ranges::find(keys, "multistep", &Key::name)->default_value = "iterated";
  return {.name = "var",
          .summary = "a vector autoregression of the target and its predictors, by least squares",
          .source = "Brüggemann and Lütkepohl (2011)",
          .keys = std::move(keys),
          .make = make_model<VectorAutoregression>};
}

}  // namespace aggcast
