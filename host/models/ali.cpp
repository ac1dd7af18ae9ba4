// The automatic leading indicator: the predictors' dynamic factors, then a regression on them.
#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <map>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/models/factor_choice.hpp"
#include "host/models/factor_projection.hpp"
#include "host/models/joint_lag_order.hpp"
#include "host/models/principal_components.hpp"
#include "host/models/reduction.hpp"

namespace aggcast {
namespace {

using Outcome = kernels::DynamicFactorResult::Outcome;

constexpr int kMostLagsTried = 4;

// From the keys `name` and `max_name`.
LagRange range_of(const KeyValues& keys, const std::string& name, int least) {
  const std::optional<int> fixed = keys.integer(name), most = keys.integer("max_" + name);
  if (fixed && most) {
    refuse(
        "{0}: max_{1} limits a criterion's choice, but {1} is {2}.\nWrite {1}=bic, or leave out "
        "max_{1}.",
        keys.place(), name, *fixed);
  }
  if (fixed) return {*fixed, *fixed};
  LagRange range{.least = least, .most = most.value_or(kMostLagsTried), .is_automatic = !most};
  if (keys.text(name) == "aic") range.criterion = LagCriterion::aic;
  if (keys.text(name) == "hq") range.criterion = LagCriterion::hq;
  return range;
}

const char* note_on(kernels::SeriesUse use) {
  if (use == kernels::SeriesUse::duplicate) {
    return "ali sets these predictors aside wherever they repeat another: {}.";
  }
  if (use == kernels::SeriesUse::too_short) {
    return "ali sets these predictors aside wherever they have too few values: {}.";
  }
  return "the noise of these predictors fell to min_variance, so ali's factors follow them "
         "alone: {}.";
}

class Ali final : public Model, public HasFootprint {
 public:
  explicit Ali(const KeyValues& keys)
      : own_(range_of(keys, "lags", 0)),
        of_factors_(range_of(keys, "x_lags", 1)),
        seasonal_(keys.flag("seasonal")),
        choice_(keys, kernels::kMostDynamicFactors),
        em_{choice_.rule().most, keys.integer("max_rounds").value(), keys.number("tolerance"),
            keys.number("min_variance"), keys.number("max_root")} {
    if (em_.max_root == 1) {
      refuse("{}: max_root must be below 1, since the filter starts from a stationary state.",
             keys.place());
    }
    constexpr double kLeastVariance = 1e-8;
    if (em_.min_variance < kLeastVariance) {
      refuse("{}: min_variance must be {} or more, or round-off would swamp the likelihood.",
             keys.place(), kLeastVariance);
    }
  }

  [[nodiscard]] bool uses_predictors() const override { return true; }
  [[nodiscard]] bool is_direct() const override { return true; }

  [[nodiscard]] Footprint footprint(const Load& load) const override {
    // Every order of the factors' lags is fitted, up to what the window allows.
    const int longest = static_cast<int>(load.rows / (em_.factors + 2));
    const RegressionSettings settings{
        .lags = std::clamp(longest, own_.least, own_.most),
        .x_lags = std::clamp(longest, of_factors_.least, of_factors_.most)};
    Load orders = load;
    orders.steps *= settings.x_lags - of_factors_.least + 1;
    return {.working = need_of_factors(orders, settings, em_.factors, em_.factors, 3),
            .details = 10 + em_.factors};
  }

  void forecast(const FitBatch& batch, FitSlots& out) const override {
    const std::size_t most = windows_at_once(batch.view, em_.factors);
    for (auto rest = batch.windows; !rest.empty();) {
      const std::size_t size = std::min(most, rest.size());
      Task task(batch.task, static_cast<double>(size) / count(batch.windows));
      const FitBatch part = batch.with(rest.first(size), task);
      if (choice_.is_fixed()) {
        forecast_part(part, em_, out);
      } else {
        choose_and_forecast(part, out);
      }
      rest = rest.subspan(size);
    }
  }

 private:
  static FactorRequests::Needs needs_of(int factors) {
    return {.rows = 2 * factors + 2, .value_at_origin = false};
  }

  // The number of factors is that of the principal components from which EM starts.
  void choose_and_forecast(const FitBatch& batch, FitSlots& out) const {
    constexpr double kShareOfChoice = 0.1;
    std::map<int, std::vector<Window>> by_factors;
    {
      Task task(batch.task, kShareOfChoice);
      const PrincipalComponents components(batch, {em_.factors, kEmFactors, needs_of(1)}, task,
                                           out);
      for (std::size_t i = 0; i < components.size(); ++i) {
        const PrincipalComponents::Of of = components[i];
        const int factors = choice_.choose(of.eigenvalues, count(of.predictors), of.rows, out);
        by_factors[factors].push_back(of.window);
      }
    }
    for (const auto& [factors, windows] : by_factors) {
      kernels::DynamicFactorSettings em = em_;
      em.factors = factors;
      Task task(batch.task, (1 - kShareOfChoice) * count(windows) / count(batch.windows));
      forecast_part(batch.with(windows, task), em, out);
    }
  }

  void forecast_part(const FitBatch& batch, const kernels::DynamicFactorSettings& em,
                     FitSlots& out) const {
    FactorRequests asked;
    for (const Window& window : batch.windows) {
      asked.add(batch.view, window, needs_of(em.factors), out);
    }
    const std::size_t each = static_cast<std::size_t>(em.factors) * batch.view.rows();
    std::vector<double> filtered(each * asked.requests.size());
    std::vector<kernels::SeriesUse> uses(asked.columns.size());
    std::vector<kernels::DynamicFactorResult> results;
    results.reserve(asked.requests.size());
    for (const kernels::FactorWindow& request : asked.requests) {
      results.push_back({&filtered[each * results.size()], &uses[request.first_column]});
    }
    {
      Task task(batch.task, 0.7);
      std::optional<EstimationMatrix> kept;
      if (const Excluded excluded = batch.windows[0].excluded; !excluded.empty()) {
        kept.emplace(batch.view, excluded, false);
      }
      cpu_for("ali", batch, out)
          .dynamic_factors(
              {kept ? kept->matrix() : batch.view.matrix(), asked.columns.data(),
               asked.requests.data(), std::ssize(results), em, task.monitor(std::ssize(results))},
              results.data());
    }
    for (std::size_t j = 0; j < uses.size(); ++j) {
      if (uses[j] == kernels::SeriesUse::used) continue;
      out.notes[note_on(uses[j])].insert(batch.view.info(asked.columns[j]).name);
    }

    FactorScores scores(batch.view);
    for (std::size_t i = 0; i < asked.windows.size(); ++i) {
      const Window& window = *asked.windows[i];
      const kernels::FactorWindow& request = asked.requests[asked.request_of[i]];
      const kernels::DynamicFactorResult& result = results[asked.request_of[i]];
      if (result.outcome == Outcome::too_few_factors) {
        out.fail(window,
                 {fmt::format("the predictors do not have {}", plural(em.factors, "factor"))});
        continue;
      }
      const auto columns = std::span(asked.columns).subspan(request.first_column, request.width);
      const std::size_t rows = request.last - request.first + 1;
      project_excluded(batch.view, window, request.first, columns, of_factors_.most,
                       SeriesWeight::by_noise, {result.filtered, rows * em.factors});
      scores.add(window, request.first, em.factors, result.filtered);
      warn(batch.view, columns, window.origin, result, out);
      if (batch.wants_details) describe(window, request, em.factors, result, out);
    }
    Task task(batch.task, 0.3);
    scores.regress(batch, task, [&](const FitBatch& part) {
      forecast_with_best_lags(part, own_, of_factors_, seasonal_, out);
    });
  }

  static void warn(const View& view, std::span<const Column> columns, Row origin,
                   const kernels::DynamicFactorResult& result, FitSlots& out) {
    if (result.outcome == Outcome::still_moving) {
      out.notes
          ["ali's EM was still moving after max_rounds, and its last values are used, at the "
           "origins {}."]
              .insert(view.calendar().label(origin));
    }
    if (!has_value(view, columns, origin)) {
      out.notes["no predictor has a value at the origins {}, so ali projects its factors to them."]
          .insert(view.calendar().label(origin));
    }
  }

  static void describe(const Window& window, const kernels::FactorWindow& request, int factors,
                       const kernels::DynamicFactorResult& result, FitSlots& out) {
    const int rows = request.last - request.first + 1;
    const auto used = std::count_if(result.uses, result.uses + request.width, [](auto use) {
      return use == kernels::SeriesUse::used || use == kernels::SeriesUse::at_min_variance;
    });
    for (int slot = window.first_slot; slot < window.first_slot + count(window.steps); ++slot) {
      out.describe(slot, "predictors", static_cast<double>(used));
      out.describe(slot, "factors", factors);
      out.describe(slot, "em_rounds", result.rounds);
      out.describe(slot, "converged", result.outcome == Outcome::converged ? 1 : 0);
      out.describe(slot, "log_likelihood", result.log_likelihood);
      out.describe(slot, "root", result.root);
      for (int k = 1; k <= factors; ++k) {
        out.describe(slot, fmt::format("factor_{}", k), result.filtered[k * rows - 1]);
      }
    }
  }

  LagRange own_, of_factors_;
  bool seasonal_;
  FactorChoice choice_;
  kernels::DynamicFactorSettings em_;  // with the most factors that may be chosen
};

}  // namespace

ModelEntry ali_entry() {
  constexpr int kMostRounds = 1000000;
  constexpr Key::Type kFraction = Key::Type::fraction;
  std::vector<Key> keys = RegressionSettings::keys(
      "1",
      Key::integer("x_lags", "1", 1, kMostLags,
                   "lags of each factor, or the criterion that chooses how many",
                   {"aic", "bic", "hq"}),
      false);
  std::erase_if(keys, [](const Key& key) { return key.name == "x_ahead"; });
  const std::string limit = "that a criterion tries; auto is 4, and fewer in a short window";
  std::ranges::find(keys, "max_lags", &Key::name)->help = "most lags " + limit;
  keys.push_back(
      Key::integer("max_x_lags", "auto", 1, kMostLags, "most x_lags " + limit, {"auto"}));
  std::ranges::move(FactorChoice::keys("1", kernels::kMostDynamicFactors),
                    std::back_inserter(keys));
  keys.insert(keys.end(),
              {Key::integer("max_rounds", "500", 1, kMostRounds, "most rounds of EM"),
               {"tolerance", "1e-08", "EM stops below this relative change in the log-likelihood",
                kFraction},
               {"min_variance", "0.0001", "the least share of a predictor's variance that is noise",
                kFraction},
               {"max_root", "0.999", "the largest autoregressive root of the factors", kFraction}});
  return {
      .name = "ali",
      .summary = "a regression on own lags and the predictors' Kalman-filtered factors",
      .source =
          "Camba-Mendez, Kapetanios, Papailias and Weale (2015), ALI; Camba-Mendez et al. (2001)",
      .keys = std::move(keys),
      .make = make_model<Ali>};
}

}  // namespace aggcast
