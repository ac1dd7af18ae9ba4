// Ridge regression, with a given penalty or the one that generalised cross-validation picks.
#include <cmath>
#include <vector>

#include "kernels/cpu/ridge_system.hpp"

namespace aggcast::kernels::cpu {
namespace {

// Largest first, so that it wins a tie. GCV tries ten to a decade, from 1e5 down to 1e-4.
std::vector<double> multiples_to_try(double penalty) {
  if (penalty != kChooseByGcv) return {penalty};
  std::vector<double> multiples;
  for (int step = 50; step >= -40; --step) multiples.push_back(std::pow(10, step / 10.0));
  return multiples;
}

class Solver {
 public:
  Solver(const RegressionBatch& batch, std::span<const double> multiples,
         const CentredRows& centred, int kept, const Equations& equations, RidgeFit* summaries)
      : batch_(batch),
        multiples_(multiples),
        equations_(equations),
        summaries_(summaries),
        design_(batch, centred, kept),
        system_(batch, centred, design_),
        penalties_(multiples.size()) {}

  void fit(std::span<const std::int64_t> fits) {
    for (const std::int64_t index : fits) {
      const Regression& fit = batch_.fits[index];
      if (design_.select(fit, RidgeSystem::reads_gram)) decompose(fit);
      solve(index, fit);
    }
  }

 private:
  void decompose(const Regression& fit) {
    // The terms have length 1 here, and the penalty is stated for variance 1.
    const double unit = std::max(design_.predictors(), 1) / (design_.moments().rows() - 1.0);
    for (std::size_t v = 0; v < multiples_.size(); ++v) penalties_[v] = multiples_[v] * unit;
    system_.decompose(fit, penalties_);
  }

  void solve(std::int64_t index, const Regression& fit) {
    system_.solve(fit);
    const int rows = design_.moments().rows();
    RidgeFit& summary = summaries_[index];
    int best = 0;
    for (int v = 0; v < std::ssize(penalties_); ++v) {
      const double left = system_.dimensions_left(v);
      const double gcv = rows * system_.rss(v) / (left * left);
      if (v > 0 && !(gcv < (1 - kTie) * summary.gcv)) continue;
      best = v;
      summary = {design_.predictors(), multiples_[v], rows - left, gcv};
    }
    design_.write(equations_, index, system_.slopes(best), system_.rss(best));
  }

  static constexpr double kTie = 1e-10;  // so that round-off does not choose where GCV is flat

  const RegressionBatch& batch_;
  std::span<const double> multiples_;
  const Equations& equations_;
  RidgeFit* summaries_;
  Standardised design_;
  RidgeSystem system_;
  std::vector<double> penalties_;
};

}  // namespace

void ridge(const Device& device, const RidgeBatch& batch, const Equations& equations,
           RidgeFit* fits) {
  const std::vector<double> multiples = multiples_to_try(batch.penalty);
  for_each_standardised_run(device, batch.regressions, [&](const CentredRows& centred, int kept) {
    return Solver(batch.regressions, multiples, centred, kept, equations, fits);
  });
}

}  // namespace aggcast::kernels::cpu
