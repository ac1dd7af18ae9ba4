// The multi-horizon confidence set. The pairs are visited twice, first for the order in which
// models leave and then for each step's resamples, so that nothing is held by pair and resample.
#include <algorithm>
#include <numeric>

#include "host/comparison/multi_horizon.hpp"
#include "host/comparison/path_gaps.hpp"
#include "kernels/math/elimination_plan.hpp"

namespace aggcast::comparison {
namespace {

constexpr int kOuterResamples = 999, kInnerResamples = 199;
constexpr std::size_t kCells = 2 << 20, kWidestLanes = 8;  // of a chunk of pairs

// The elimination over the first horizons.
struct Steps {
  Steps(int models, int resamples)
      : excess(models, std::vector(models, -HUGE_VAL)),
        step_of(models),
        statistics(models),
        peaks(resamples, std::vector(models, -HUGE_VAL)) {}

  // By loser and winner: the statistic less its critical value. Identical models are not compared.
  std::vector<std::vector<double>> excess;
  std::vector<int> step_of;  // a model leaves when it is one of `step + 1`
  std::vector<double> statistics;
  // By resample and step: the largest excess among the pairs that the step is the last to hold.
  std::vector<std::vector<double>> peaks;
  bool is_partly_constant = false;  // some pair's difference varies at only some horizons
};

class PathSet {
 public:
  PathSet(const PathLosses& paths, int models)
      : paths_(paths), models_(models), steps_(paths.horizons(), {models, paths.resamples()}) {
    for (int i = 0; i < models; ++i) {
      for (int j = 0; j < i; ++j) pairs_.emplace_back(i, j);
    }
  }

  std::vector<std::vector<Verdict>> run(Task& task) && {
    for_each_chunk(task, 0.02, &PathSet::observe);
    for (int k = 0; k < paths_.horizons(); ++k) eliminate(k);
    for_each_chunk(task, 0.98, &PathSet::resample);
    std::vector<std::vector<Verdict>> verdicts(paths_.horizons());
    for (int k = 0; k < paths_.horizons(); ++k) verdicts[k] = judge(k);
    return verdicts;
  }

 private:
  using Pairs = std::span<const ModelPair>;

  void for_each_chunk(Task& task, double share, void (PathSet::*visit)(Pairs, Task&)) {
    const std::size_t fitting = kCells / (std::size_t{2} * paths_.horizons() * paths_.resamples());
    const std::size_t most = std::max(fitting / kWidestLanes * kWidestLanes, kWidestLanes);
    for (std::size_t first = 0; first < pairs_.size(); first += most) {
      const Pairs pairs = Pairs(pairs_).subspan(first, std::min(most, pairs_.size() - first));
      Task part(task, share * count(pairs) / static_cast<double>(pairs_.size()));
      (this->*visit)(pairs, part);
    }
  }

  // Calls `visit(steps, first, second, cell)` for each column whose models differ.
  template <class Visit>
  void for_each_column(Pairs pairs, const PathGaps& gaps, Visit visit) {
    std::size_t column = 0;
    for (const auto& [first, second] : pairs) {
      for (Steps& steps : steps_) {
        if (!gaps.facts[column].is_zero) visit(steps, first, second, 2 * column);
        ++column;
      }
    }
  }

  void observe(Pairs pairs, Task& task) {
    const PathGaps gaps = paths_.gaps(pairs);
    std::vector<double> critical(gaps.statistics.size());
    paths_.resample(gaps, {.monitor = task.monitor(1)}, {.critical = critical.data()});
    for_each_column(pairs, gaps, [&](Steps& steps, int i, int j, std::size_t cell) {
      steps.excess[i][j] = gaps.statistics[cell] - critical[cell];
      steps.excess[j][i] = gaps.statistics[cell + 1] - critical[cell + 1];
      steps.is_partly_constant |= gaps.facts[cell / 2].varies && gaps.facts[cell / 2].has_constant;
    });
  }

  void eliminate(int k) {
    Steps& steps = steps_[k];
    std::vector<kernels::Candidate> claims;
    for (int i = 0; i < models_; ++i) {
      const Series losses = paths_.mean_losses(k, i);
      claims.push_back({0, mean_of(losses), resolution_of(losses)});
    }
    std::vector<int> active(models_);
    std::iota(active.begin(), active.end(), 0);
    for (int step = models_ - 1; step >= 0; --step) {
      int worst = active[0];
      for (const int i : active) {
        double& largest = claims[i].statistic = -HUGE_VAL;
        for (const int j : active) largest = std::max(largest, steps.excess[i][j]);
        if (claims[i].leaves_before(claims[worst])) worst = i;
      }
      steps.step_of[worst] = step;
      steps.statistics[step] = claims[worst].statistic;
      std::erase(active, worst);
    }
  }

  void resample(Pairs pairs, Task& task) {
    const PathGaps gaps = paths_.gaps(pairs);
    const std::size_t cells = gaps.statistics.size();
    std::vector<double> excess(cells * paths_.resamples());
    paths_.resample(
        gaps, {.inner_resamples = kInnerResamples, .monitor = task.monitor(paths_.resamples())},
        {.excess = excess.data()});
    for (int b = 0; b < paths_.resamples(); ++b) {
      const double* drawn = &excess[b * cells];
      for_each_column(pairs, gaps, [&](Steps& steps, int i, int j, std::size_t cell) {
        double& peak = steps.peaks[b][std::max(steps.step_of[i], steps.step_of[j])];
        peak = std::max({peak, drawn[cell], drawn[cell + 1]});
      });
    }
  }

  [[nodiscard]] std::vector<Verdict> judge(int k) const {
    const Steps& steps = steps_[k];
    std::vector<double> reached(models_);
    for (const std::vector<double>& peaks : steps.peaks) {
      double largest = -HUGE_VAL;
      for (int step = 0; step < models_; ++step) {
        largest = std::max(largest, peaks[step]);
        if (largest >= kernels::threshold_of(steps.statistics[step])) ++reached[step];
      }
    }
    std::vector<Verdict> verdicts;
    for (const int step : steps.step_of) {
      const double statistic = steps.statistics[step];
      const double most = *std::max_element(reached.begin() + step, reached.end());
      verdicts.push_back(paths_.verdict(statistic == -HUGE_VAL ? 0 : statistic,
                                        most / paths_.resamples(),
                                        mean_of(paths_.mean_losses(k, count(verdicts)))));
      if (!steps.is_partly_constant) continue;
      verdicts.back().note =
          "two models' losses differ by a constant at one horizon, so the test rejects too often";
      verdicts.back().doubtful = true;
    }
    return verdicts;
  }

  const PathLosses& paths_;
  int models_;
  std::vector<Steps> steps_;  // by horizon
  std::vector<ModelPair> pairs_;
};

}  // namespace

Need need_of_path_confidence_set(const TestSize& size) {
  constexpr double kList = 40;
  const double resamples = size.resamples(kOuterResamples);
  const double models = size.models, horizons = size.horizons, pairs = models * (models - 1) / 2;
  const double excess = 2 * horizons * resamples * std::min<double>(pairs, kWidestLanes);
  return need_of_path_resamples(size, resamples) +
         size.of_resamples(horizons * resamples * (kList + kNumber * models) + kNumber * excess,
                           resamples) +
         size.of_models(kNumber * (horizons * models * models + pairs));
}

std::vector<std::vector<Verdict>> path_confidence_set(const Resampler& resampler,
                                                      std::span<const Columns> losses,
                                                      PathStatistic statistic, Task& task) {
  const PathLosses paths(resampler, losses, statistic, kOuterResamples);
  return PathSet(paths, losses[0].columns).run(task);
}

}  // namespace aggcast::comparison
