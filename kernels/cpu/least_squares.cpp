// Normal equations on running sums where they are safe, then a running QR, and last a pivoted QR of
// the rows, refined in extended precision.
#include <numeric>
#include <vector>

#include "kernels/cpu/elimination.hpp"
#include "kernels/cpu/equation.hpp"
#include "kernels/cpu/linalg/pivoted_qr.hpp"
#include "kernels/cpu/running_fits.hpp"
#include "kernels/cpu/schedule.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels::cpu {
namespace {

class Solver {
 public:
  Solver(const RegressionBatch& batch, const CentredRows& centred, const LeastSquaresResult& result)
      : batch_(batch),
        result_(result),
        centred_(centred),
        moments_(batch, centred, 1, INT64_MAX),
        running_(batch, centred),
        cross_(centred.width()),
        terms_(centred.size()),
        coefficients_(centred.size()),
        nested_rss_(centred.size() + 1) {
    std::iota(terms_.begin(), terms_.end(), 0);
  }

  void fit(std::int64_t index) {
    const Regression& fit = batch_.fits[index];
    if (moments_.select(fit)) inflation_ = factorise();
    const TargetMoments target = moments_.target(fit);
    int dependent = kFullRank;
    if (inflation_ <= kMaxInflation) {
      solve_normal_equations(target);
    } else if (!solve_by_running_qr(fit)) {
      dependent = solve_by_pivoted_qr(fit);
    }
    result_.dependent[index] = dependent;
    write_equation(result_.equations, index, fit, moments_, target.mean, nested_rss_.back(), terms_,
                   coefficients_.data());
    if (result_.nested_rss != nullptr) {
      std::ranges::copy(nested_rss_, result_.nested_rss + index * result_.nested_stride);
    }
  }

 private:
  // Returns the sum of the variance inflation factors.
  double factorise() {
    if (!terms_.empty() && !moments_.started(0)) moments_.start_all_columns();
    elimination_.factorise(moments_, moments_.size());
    const auto passed_over = [&](int term) { return elimination_.passed_over(term); };
    return std::ranges::any_of(terms_, passed_over) ? HUGE_VAL : elimination_.inflation(moments_);
  }

  void solve_normal_equations(const TargetMoments& target) {
    std::copy_n(target.cross, moments_.width(), cross_.data());
    elimination_.eliminate_from(cross_.data());
    elimination_.solve(coefficients_.data());
    nested_rss_[0] = target.squares;
    for (const int term : terms_) {
      nested_rss_[term + 1] = std::max(nested_rss_[term] - elimination_.gain(term), 0.0);
    }
  }

  // A QR's error grows with the root of the inflation, and with the inflation times the residual's
  // relative length. Returns whether both stay near the normal equations' at their limit.
  bool solve_by_running_qr(const Regression& fit) {
    constexpr double kMostInflation = 1e9, kMostWithResidual = 1e6;
    if (!(inflation_ <= kMostInflation)) return false;
    running_.solve(fit, coefficients_, nested_rss_);
    return inflation_ * std::sqrt(nested_rss_.back()) <=
           kMostWithResidual * std::sqrt(nested_rss_[0]);
  }

  int solve_by_pivoted_qr(const Regression& fit) {
    list_rows(batch_, fit, fit.first, fit.last, rows_);
    columns_.clear();
    const auto append = [&](const TermValues& values) {
      for (const int row : rows_) columns_.push_back(values[row]);
    };
    for (const int term : terms_) append(centred_.term(term));
    append(target_of(batch_, fit));
    const auto dependent = regress_by_pivoted_qr(columns_, coefficients_, nested_rss_);
    return dependent.value_or(kFullRank);
  }

  const RegressionBatch& batch_;
  const LeastSquaresResult& result_;
  const CentredRows& centred_;
  Moments moments_;
  RunningFits running_;
  Elimination elimination_;
  double inflation_ = 0;
  Buffer cross_;
  std::vector<int> terms_, rows_;
  std::vector<double> coefficients_, nested_rss_, columns_;
};

}  // namespace

void least_squares(const Device& device, const RegressionBatch& batch,
                   const LeastSquaresResult& result) {
  for_each_run(device, batch, [&](const CentredRows& centred, FitQueue& queue) {
    Solver solver(batch, centred, result);
    for (auto fits = queue.next(); !fits.empty(); fits = queue.next()) {
      for (const std::int64_t index : fits) solver.fit(index);
    }
  });
}

}  // namespace aggcast::kernels::cpu
