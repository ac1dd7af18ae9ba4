// Principal components of the predictors, then a regression on them.
#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/models/factor_choice.hpp"
#include "host/models/factor_projection.hpp"
#include "host/models/factors_ahead.hpp"
#include "host/models/least_squares.hpp"
#include "host/models/principal_components.hpp"

namespace aggcast {
namespace {

constexpr int kMostFactors = 1000;

class Factor final : public Model, public HasFootprint {
 public:
  explicit Factor(const KeyValues& keys)
      : settings_(RegressionSettings::of(keys)),
        choice_(keys, kMostFactors),
        em_factors_(keys.integer("em_factors").value()) {}

  [[nodiscard]] bool uses_predictors() const override { return true; }
  [[nodiscard]] bool is_direct() const override { return true; }

  [[nodiscard]] Footprint footprint(const Load& load) const override {
    const double factors = choice_.to_compute(static_cast<int>(load.predictors));
    return {.working = need_of_factors(load, settings_, factors, choice_.is_fixed() ? factors : 1,
                                       load.on_gpu ? 0 : 1),
            .details = 6};
  }

  void forecast(const FitBatch& batch, FitSlots& out) const override {
    std::optional<CompleteWindows> complete;
    if (settings_.x_ahead) complete.emplace(batch, out);
    for (auto rest = complete ? complete->windows() : batch.windows; !rest.empty();) {
      const int factors = to_compute(rest[0]);
      const std::size_t most = windows_at_once(batch.view, factors);
      std::size_t size = 1;
      while (size < std::min(most, rest.size()) && to_compute(rest[size]) == factors) ++size;
      Task task(batch.task, static_cast<double>(size) / count(batch.windows));
      const FitBatch part = batch.with(rest.first(size), task);
      regress(part, estimate(part, factors, out), out);
      rest = rest.subspan(size);
    }
  }

 private:
  [[nodiscard]] int to_compute(const Window& window) const {
    return choice_.to_compute(count(window.predictors));
  }

  PrincipalComponents estimate(const FitBatch& batch, int factors, FitSlots& out) const {
    Task task(batch.task, 0.8);
    return {batch, {factors, em_factors_}, task, out};
  }

  void regress(const FitBatch& batch, const PrincipalComponents& components, FitSlots& out) const {
    FactorScores scores(batch.view);
    std::vector<FactorsOf> ahead;
    for (std::size_t i = 0; i < components.size(); ++i) {
      const auto [window, predictors, first, rows, eigenvalues, result] = components[i];
      const int series = count(predictors);
      const int factors = choice_.choose(eigenvalues, series, rows, out);
      if (factors > count(eigenvalues)) {
        out.fail(window, {fmt::format("the predictors do not have {}", plural(factors, "factor")),
                          fmt::format("{} series on {} have {}", series, plural(rows, "row"),
                                      eigenvalues.size())});
        continue;
      }
      std::vector<double> all;
      if (touches(window.excluded, first, window.origin)) {
        all = with_excluded_rows(window, first, factors, result.scores);
        project_excluded(batch.view, window, first, predictors, settings_.x_lags,
                         SeriesWeight::by_variance, all);
      }
      scores.add(window, first, factors, all.empty() ? result.scores : all.data());
      report(batch, window, result, factors, series, out);
      if (settings_.x_ahead) ahead.push_back({&window, predictors, first, factors, result.scores});
    }
    Task task(batch.task, 0.2);
    scores.regress(batch, task,
                   [&](const FitBatch& part) { forecast_by_least_squares(part, settings_, out); });
    for (const FactorsOf& each : ahead) restate_in_predictors(batch.view, each, out);
  }

  static void report(const FitBatch& batch, const Window& window,
                     const kernels::FactorResult& result, int factors, int series, FitSlots& out) {
    if (result.converged == 0) {
      out.notes[kUnconvergedNote].insert(batch.view.calendar().label(window.origin));
    }
    if (!batch.wants_details) return;
    const double explained = std::accumulate(result.eigenvalues, result.eigenvalues + factors, 0.0);
    for (int slot = window.first_slot; slot < window.first_slot + count(window.steps); ++slot) {
      out.describe(slot, "factors", factors);
      out.describe(slot, "variance_share", explained / series);
      out.describe(slot, "em_rounds", result.em_rounds);
    }
  }

  RegressionSettings settings_;
  FactorChoice choice_;
  int em_factors_;
};

}  // namespace

ModelEntry factor_entry() {
  std::vector<Key> keys = RegressionSettings::keys(
      "1", Key::integer("x_lags", "1", 1, kMostLags, "lags of each factor"), false);
  std::ranges::move(FactorChoice::keys("ic2", kMostFactors), std::back_inserter(keys));
  keys.push_back(Key::integer("em_factors", std::to_string(kEmFactors), 1, kMostFactors,
                              "factors that fill the predictors' gaps"));
  return {.name = "factor",
          .summary = "a regression on own lags and the predictors' principal components",
          .source = "Zeng (2017), models FF1 and FF2; Stock and Watson (2002); Bai and Ng (2002)",
          .keys = std::move(keys),
          .make = make_model<Factor>};
}

}  // namespace aggcast
