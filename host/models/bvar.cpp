#include <algorithm>
#include <cmath>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/models/error_weights.hpp"
#include "host/models/excluded_gaps.hpp"
#include "host/models/reduction.hpp"

namespace aggcast {
namespace {

constexpr double kLeastTightness = 1e-8, kMostTightness = 1e6;
constexpr int kSystemsPerThread = 16;  // at a time, since each has weights as large as its data

class BayesianVar final : public Model, public HasFootprint {
 public:
  explicit BayesianVar(const KeyValues& keys)
      : lags_(keys.integer("lags").value()),
        seasonal_(keys.flag("seasonal")),
        prior_(keys.text("prior")) {
    const auto read = [&](const char* key, const char* word, double& value) {
      if (keys.text(key) == word) return;
      value = keys.number(key);
      if (value >= kLeastTightness && value <= kMostTightness) return;
      refuse("{}: {} cannot be {}.\nIt takes {}, or a number from {:g} to {:g}.", keys.place(), key,
             value, word, kLeastTightness, kMostTightness);
    };
    read("sum_looseness", "none", sum_looseness_);
    read("tightness", "match", tightness_);
  }

  [[nodiscard]] bool uses_predictors() const override { return true; }
  [[nodiscard]] bool is_system() const override { return true; }

  [[nodiscard]] double cost(const Window& window) const override {
    const double terms = (count(window.predictors) + 1.0) * lags_;
    const double rows = std::min(window.origin - window.first + 1, window.rows);
    const double fit = 20 + 7e-5 * rows * std::min(terms, rows) * (terms + std::min(terms, rows));
    return fit / windows_per_system(window);
  }

  [[nodiscard]] Footprint footprint(const Load& load) const override {
    const double size = load.predictors + 1, terms = size * lags_, rows = load.rows - lags_;
    if (rows <= lags_ + 1) return {};
    require_countable_terms(load, terms);
    const double order = std::min(terms, rows);
    const double fit = rows * (terms + 3 * size + 2 * order) + order * (order + size);
    const double inputs = size * (load.steps + load.rows * (matches() + load.wants_residuals));
    const double systems = std::min(load.origins, load.batches * kSystemsPerThread * load.threads);
    return {.working = need_of_systems(load, systems, kNumber * inputs, kNumber * fit),
            .details = 4};
  }

  void forecast(const FitBatch& batch, FitSlots& out) const override {
    std::vector<System> systems = systems_of(batch, {.tuned = matches(), .lags = lags_}, out);
    const int seasons = seasonal_ ? batch.view.calendar().periods_per_year() : 1;
    std::erase_if(systems, [&](const System& system) {
      const int rows = system.window(seasons).rows(lags_), needed = lags_ + seasons + 1;
      if (rows >= needed && system.latest_rows() >= lags_) return false;
      system.fail(
          rows < needed ? system.too_short(rows, needed, "") : system.missing_lag(batch.view), out);
      return true;
    });
    const int at_once = kSystemsPerThread * batch.data.compute().pool().threads();
    for (int first = 0; first < count(systems); first += at_once) {
      const auto some =
          std::span(systems).subspan(first, std::min(at_once, count(systems) - first));
      Task task(batch.task, 1.0 * count(some) / count(systems));
      fit(batch, some, seasons, task, out);
    }
  }

 private:
  struct Inputs {
    std::vector<std::uint8_t> random_walk;
    std::vector<double> weights;
  };

  [[nodiscard]] bool matches() const { return tightness_ == kernels::kMatchTightness; }

  [[nodiscard]] bool is_random_walk(const View& view, const System& system, Column column) const {
    if (prior_ != "auto") return prior_ == "random_walk";
    const Transform transform = view.info(column).variable.transform;
    if (transform != Transform::none) return transform == Transform::log;
    // A series with no transform may hold levels or changes.
    const Row first = std::max(system.key.first, system.key.first_target - lags_);
    return is_autocorrelated(
        blanked(view.values(column), system.members[0].window->excluded, first, system.key.origin));
  }

  kernels::BvarSystem problem_of(const View& view, const System& system, int seasons,
                                 Inputs& inputs) const {
    for (const Column column : system.key.columns) {
      inputs.random_walk.push_back(is_random_walk(view, system, column) ? 1 : 0);
    }
    if (matches()) inputs.weights = error_weights(view, system);
    const bool has_total = system.key.aggregation != nullptr && system.key.tuned_on != kNoColumn &&
                           has_every_part(view, system);
    return {system.window(seasons), inputs.random_walk.data(), inputs.weights.data(),
            has_total ? system.key.tuned_on : kernels::kNoDirectSeries};
  }

  void fit(const FitBatch& batch, std::span<System> systems, int seasons, Task& task,
           FitSlots& out) const {
    std::vector<Inputs> inputs(systems.size());
    std::vector<kernels::BvarSystem> problems(systems.size());
    std::vector<kernels::BvarFit> fits(systems.size());
    batch.data.compute().pool().for_each(count(systems), [&](std::int64_t i) {
      problems[i] = problem_of(batch.view, systems[i], seasons, inputs[i]);
      fits[i].paths = systems[i].paths(batch.wants_residuals);
    });
    cpu_for("bvar", batch, out)
        .run(&kernels::Backend::bvar,
             kernels::BvarBatch{batch.view.matrix(), problems.data(), count(problems), lags_,
                                tightness_, sum_looseness_, task.monitor(count(problems))},
             kernels::BvarResult{fits.data()});

    for (int i = 0; i < count(systems); ++i) {
      if (is_missing(fits[i].relative_error)) {
        systems[i].fail({"bvar cannot match its tightness, as no weights are known in the window"},
                        out);
        continue;
      }
      if (std::abs(fits[i].relative_error - 1) > 1e-3) {
        out.notes
            ["no tightness lets bvar match the autoregression's fit, so it takes the nearer bound, "
             "in some windows.\nWith --keep fits, fits.csv has the tightness at each origin."];
      }
      const int rows = problems[i].window.rows(lags_);
      const auto walks = static_cast<double>(std::ranges::count(inputs[i].random_walk, 1));
      systems[i].write(batch, seasons, lags_, out, [&](int slot) {
        out.describe(slot, "rows", rows);
        out.describe(slot, "random_walks", walks);
        out.describe(slot, "tightness", fits[i].tightness);
      });
    }
  }

  int lags_;
  bool seasonal_;
  std::string prior_;
  double tightness_ = kernels::kMatchTightness, sum_looseness_ = 0;
};

}  // namespace

ModelEntry bvar_entry() {
  return {
      .name = "bvar",
      .summary = "a Bayesian vector autoregression, for any number of series",
      .source = "Bańbura, Giannone and Reichlin (2010)",
      .keys = {Key::integer("lags", "5", 1, kMostLags, "lags of every series"),
               {"tightness",
                "match",
                "the prior deviation of an own first lag, or the one that fits the target as "
                "closely as its autoregression does",
                Key::Type::positive,
                {"match"}},
               Key::choice("prior", {"auto", "white_noise", "random_walk"},
                           "what each series is shrunk towards; auto is a random walk for levels"),
               {"sum_looseness",
                "10",
                "how many times looser the prior on a random walk's sum of coefficients is",
                Key::Type::positive,
                {"none"}},
               Key::flag("seasonal", "add seasonal dummies")},
      .make = make_model<BayesianVar>};
}

}  // namespace aggcast
