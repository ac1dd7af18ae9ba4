// Principal components of the predictors, then a regression on them.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/models/factor_projection.hpp"
#include "host/models/factor_scores.hpp"
#include "host/models/factors_ahead.hpp"
#include "host/models/least_squares.hpp"

namespace aggcast {
namespace {

constexpr int kCriterionLimit = 8;

// Bai and Ng's (2002) penalty for each factor.
double penalty(const std::string& criterion, double series, double rows) {
  const double smaller = std::min(series, rows), ratio = (series + rows) / (series * rows);
  if (criterion == "ic1") return ratio * std::log(1 / ratio);
  return criterion == "ic2" ? ratio * std::log(smaller) : std::log(smaller) / smaller;
}

struct Estimates : FactorRequests {
  std::vector<kernels::FactorResult> results;
  std::vector<double> storage;
};

class Factor final : public Model, public HasFootprint {
 public:
  explicit Factor(const KeyValues& keys)
      : settings_(RegressionSettings::of(keys)),
        rule_(keys.text("factors")),
        fixed_(keys.integer("factors")),
        limit_(keys.integer("max_factors")),
        em_factors_(keys.integer("em_factors").value()) {
    if (rule_.ends_with('%')) share_ = keys.number("factors");
    if (fixed_ && limit_)
      refuse("{}: max_factors limits a rule's choice, but factors is fixed.", keys.place());
  }

  [[nodiscard]] bool uses_predictors() const override { return true; }
  [[nodiscard]] bool is_direct() const override { return true; }

  [[nodiscard]] Footprint footprint(const Load& load) const override {
    const double factors = to_compute(static_cast<int>(load.predictors));
    return {.working = need_of_factors(load, settings_, factors, fixed_ ? factors : 1,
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
      const FitBatch part{batch.view, batch.data,          rest.first(size),
                          task,       batch.wants_details, batch.wants_residuals};
      regress(part, estimate(part, factors, out), factors, out);
      rest = rest.subspan(size);
    }
  }

 private:
  [[nodiscard]] int to_compute(const Window& window) const {
    return to_compute(count(window.predictors));
  }
  [[nodiscard]] int to_compute(int predictors) const {
    const int all = std::max(predictors, 1);
    return std::min(all, fixed_.value_or(limit_.value_or(share_ ? all : kCriterionLimit)));
  }

  Estimates estimate(const FitBatch& batch, int factors, FitSlots& out) const {
    Estimates estimates;
    for (const Window& window : batch.windows) estimates.add(batch.view, window, {}, out);
    const std::size_t each = static_cast<std::size_t>(factors) * (batch.view.rows() + 1);
    estimates.storage.resize(each * estimates.requests.size());
    for (std::size_t i = 0; i < estimates.requests.size(); ++i) {
      double* place = &estimates.storage[i * each];
      estimates.results.push_back({.scores = place + factors, .eigenvalues = place});
    }
    Task task(batch.task, 0.8);
    const auto windows = std::ssize(estimates.requests);
    const auto run = [&](const Resident& data, const kernels::FactorWindow* requests) {
      data.compute().device().factors(
          {data.matrix(), estimates.columns.data(), std::ssize(estimates.columns), requests,
           windows, em_factors_, factors, task.monitor(windows)},
          estimates.results.data());
    };
    const Excluded excluded = batch.windows[0].excluded;
    if (excluded.empty() || windows == 0) {
      run(batch.data, estimates.requests.data());
      return estimates;
    }
    const EstimationMatrix kept(batch.view, excluded, true);
    std::vector<kernels::FactorWindow> requests = estimates.requests;
    for (kernels::FactorWindow& request : requests) {
      request.first = rows_kept(excluded, 0, request.first - 1);
      request.last = rows_kept(excluded, 0, request.last) - 1;
    }
    run(Resident(batch.data.compute(), kept.matrix()), requests.data());
    return estimates;
  }

  // `eigenvalues` are those of the components that exist.
  int choose(std::span<const double> eigenvalues, int series, int rows, FitSlots& out) const {
    if (fixed_) return *fixed_;
    const int limit = std::clamp(std::min(series, rows) - (share_ ? 0 : 1), 1, count(eigenvalues));
    int best = 0;
    double unexplained = 1, lowest = HUGE_VAL;
    for (int factors = 1; factors <= limit; ++factors) {
      unexplained -= eigenvalues[factors - 1] / series;
      if (share_ && unexplained <= 1 - *share_ + 1e-12) return factors;
      const double value =
          share_ ? -factors
                 : std::log(std::max(unexplained, 1e-12)) + factors * penalty(rule_, series, rows);
      if (value < lowest) {
        lowest = value;
        best = factors;
      }
    }
    if (best == limit && series > 1) {
      out.notes
          ["the number of factors reached its upper limit under {}.\nWith few series, give it "
           "as a number; otherwise raise max_factors."]
              .insert("factors=" + rule_);
    }
    return best;
  }

  void regress(const FitBatch& batch, const Estimates& estimates, int computed,
               FitSlots& out) const {
    FactorScores scores(batch.view);
    std::vector<FactorsOf> ahead;
    for (std::size_t i = 0; i < estimates.windows.size(); ++i) {
      const Window& window = *estimates.windows[i];
      const kernels::FactorWindow& request = estimates.requests[estimates.request_of[i]];
      const kernels::FactorResult& result = estimates.results[estimates.request_of[i]];
      const int rows = rows_kept(window.excluded, request.first, request.last);
      const std::span eigenvalues(result.eigenvalues,
                                  std::find(result.eigenvalues, result.eigenvalues + computed, 0));
      const int factors = choose(eigenvalues, request.width, rows, out);
      if (factors > count(eigenvalues)) {
        out.fail(window, {fmt::format("the predictors do not have {}", plural(factors, "factor")),
                          fmt::format("{} series on {} have {}", request.width, plural(rows, "row"),
                                      eigenvalues.size())});
        continue;
      }
      std::vector<double> all;
      if (touches(window.excluded, request.first, request.last)) {
        all = with_excluded_rows(window, request.first, factors, result.scores);
        project_excluded(batch.view, window, request.first,
                         std::span(estimates.columns).subspan(request.first_column, request.width),
                         settings_.x_lags, SeriesWeight::by_variance, all);
      }
      scores.add(window, request.first, factors, all.empty() ? result.scores : all.data());
      report(batch, window, result, factors, request.width, out);
      if (!settings_.x_ahead) continue;
      ahead.push_back({&window,
                       std::span(estimates.columns).subspan(request.first_column, request.width),
                       request.first, factors, result.scores});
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
  std::string rule_;
  std::optional<int> fixed_, limit_;
  std::optional<double> share_;
  int em_factors_;
};

}  // namespace

ModelEntry factor_entry() {
  constexpr int kMostFactors = 1000;
  std::vector<Key> keys = RegressionSettings::keys(
      "1", Key::integer("x_lags", "1", 1, kMostLags, "lags of each factor"), false);
  keys.insert(keys.end(),
              {{"factors",
                "ic2",
                "how many factors: a number, a share of the variance, or a Bai-Ng criterion",
                Key::Type::integer_or_percent,
                {"ic1", "ic2", "ic3"},
                1,
                kMostFactors},
               Key::integer("max_factors", "auto", 1, kMostFactors,
                            "most factors that may be chosen; auto is 8 for a criterion", {"auto"}),
               Key::integer("em_factors", std::to_string(kEmFactors), 1, kMostFactors,
                            "factors that fill the predictors' gaps")});
  return {.name = "factor",
          .summary = "a regression on own lags and the predictors' principal components",
          .source = "Zeng (2017), models FF1 and FF2; Stock and Watson (2002); Bai and Ng (2002)",
          .keys = std::move(keys),
          .make = make_model<Factor>};
}

}  // namespace aggcast
