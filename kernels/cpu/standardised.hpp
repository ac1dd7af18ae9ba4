// What ridge, the lasso and partial least squares see of one fit after another: the design's terms
// with the kept ones projected out, each scaled to length 1.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "kernels/cpu/candidates.hpp"
#include "kernels/cpu/equation.hpp"
#include "kernels/cpu/schedule.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels::cpu {

class Standardised {
 public:
  Standardised(const RegressionBatch& batch, const CentredRows& centred, int kept,
               std::int64_t cache_bytes = INT64_MAX)
      : batch_(batch),
        moments_(batch, centred, 1, cache_bytes),
        candidates_(moments_, kept),
        cross_(centred.width()),
        coefficients_(centred.width()),
        terms_(centred.size()) {
    std::iota(terms_.begin(), terms_.end(), 0);
  }

  /// As `Moments::select`. `reads_gram(terms, rows)` says whether every column will be asked for.
  template <class ReadsGram>
  bool select(const Regression& fit, ReadsGram reads_gram) {
    if (!moments_.select(fit)) return false;
    has_gram_ = reads_gram(size(), moments_.rows());
    if (has_gram_ && size() > 0 && !moments_.started(0)) moments_.start_all_columns();
    candidates_.refresh();
    predictors_ = size() - static_cast<int>(std::count(scales(), scales() + size(), 0.0));
    const Elimination& kept = candidates_.kept_terms();
    dimensions_ = moments_.rows() - 1;
    for (int term = 0; term < kept.terms(); ++term) dimensions_ -= kept.passed_over(term) ? 0 : 1;
    return true;
  }

  [[nodiscard]] int size() const { return moments_.size(); }
  [[nodiscard]] int width() const { return moments_.width(); }
  [[nodiscard]] bool has_gram() const { return has_gram_; }
  /// The terms whose scale is not zero.
  [[nodiscard]] int predictors() const { return predictors_; }
  /// The rows, less the intercept and the kept terms.
  [[nodiscard]] int dimensions() const { return dimensions_; }
  [[nodiscard]] const double* scales() const { return candidates_.scales(); }
  [[nodiscard]] Moments& moments() { return moments_; }
  [[nodiscard]] Candidates& candidates() { return candidates_; }

  /// Turns a vector's products with the centred terms into those with the standardised ones.
  void standardise(double* cross) {
    candidates_.kept_terms().eliminate_from(cross);
    for (int i = 0; i < width(); i += kLanes) {
      store(cross + i, load(cross + i) * load(scales() + i));
    }
  }

  /// Writes the target's products with the standardised terms, and returns what the kept terms
  /// leave of its sum of squares. Both are zero if nothing is left to explain.
  double target(const Regression& fit, double* cross) {
    const TargetMoments target = moments_.target(fit);
    std::copy_n(target.cross, width(), cross);
    standardise(cross);
    const Elimination& kept = candidates_.kept_terms();
    double squares = target.squares;
    for (int term = 0; term < kept.terms(); ++term) squares -= kept.gain(term);
    if (is_constant(target.squares, target.mean, moments_.rows()) ||
        is_exact_fit(squares, target.squares)) {
      std::fill_n(cross, width(), 0.0);
      return 0;
    }
    return squares;
  }

  /// Every term's coefficient in the data's units, if the standardised ones have these `slopes`.
  /// They last until the next call.
  const double* coefficients(const TargetMoments& target, const double* slopes) {
    for (int term = 0; term < size(); ++term) coefficients_[term] = slopes[term] * scales()[term];
    if (Elimination& kept = candidates_.kept_terms(); kept.terms() > 0) {
      std::copy_n(target.cross, width(), cross_.data());
      kept.eliminate_from(cross_.data());
      for (int term = kept.terms(); term < size(); ++term) kept.subtract(term, coefficients_[term]);
      kept.solve(coefficients_.data());
    }
    return coefficients_.data();
  }

  void write(const Equations& out, std::int64_t index, const double* slopes, double rss) {
    const Regression& fit = batch_.fits[index];
    const TargetMoments target = moments_.target(fit);
    write_equation(out, index, fit, moments_, target.mean, rss, terms_,
                   coefficients(target, slopes));
  }

 private:
  const RegressionBatch& batch_;
  Moments moments_;
  Candidates candidates_;
  Buffer cross_, coefficients_;
  std::vector<int> terms_;
  bool has_gram_ = false;
  int predictors_ = 0, dimensions_ = 0;
};

/// Calls `work(centred, kept terms)` once for each run, and what that returns on its lists of fits.
template <class Work>
void for_each_standardised_run(Device device, const RegressionBatch& batch, Work work) {
  device.cache_bytes = INT64_MAX;  // a wide design has no Gram matrix, so its fits stay together
  for_each_run(device, batch, [&](const CentredRows& centred, FitQueue& queue) {
    auto fits = queue.next();
    if (fits.empty()) return;
    auto solver = work(centred, batch.designs[batch.fits[fits[0]].design].kept);
    for (; !fits.empty(); fits = queue.next()) solver.fit(fits);
  });
}

}  // namespace aggcast::kernels::cpu
