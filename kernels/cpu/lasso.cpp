// The lasso's weights, and BIC's choice along its paths. Terms and target have length 1 here, so a
// penalty is 2n times the homotopy's bound.
#include "kernels/cpu/lasso.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "kernels/api/lasso.hpp"
#include "kernels/cpu/lasso_homotopy.hpp"
#include "kernels/cpu/ridge_system.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels::cpu {
namespace {

constexpr double kTie = 1e-10;  // so that round-off does not choose between equal fits
constexpr double kLeastRss = kExactFitShare;  // so that the smallest of several exact fits wins
constexpr double kMostWeight = 1e100;         // whose square is still finite
constexpr int kMostKnotsPerTerm = 100;        // two or three are usual
constexpr std::int64_t kGramBytes = 128 << 20;

// exp(decay * lag * power), by decay and lag.
std::vector<std::vector<double>> lag_weights_of(const LassoBatch& batch) {
  if (batch.power == 0) return {};
  int longest = 0;
  for (const int lag : std::span(batch.lags, batch.regressions.term_count)) {
    longest = std::max(longest, lag);
  }
  std::vector<std::vector<double>> weights(batch.decays.size);
  for (int decay = 0; decay < batch.decays.size; ++decay) {
    for (int lag = 0; lag <= longest + 1; ++lag) {
      weights[decay].push_back(std::exp(batch.decays.values[decay] * lag * batch.power));
    }
  }
  return weights;
}

class Solver {
 public:
  Solver(const LassoBatch& batch, const std::vector<std::vector<double>>& lag_weights,
         const CentredRows& centred, int kept, const LassoResult& result)
      : batch_(batch),
        lag_weights_(lag_weights),
        result_(result),
        design_(batch.regressions, centred, kept, kGramBytes),
        ridge_(batch.regressions, centred, design_),
        homotopy_(design_),
        cross_(centred.width()),
        ridge_weights_(centred.width()),
        weights_(centred.width()),
        slopes_(centred.width()) {}

  void fit(std::span<const std::int64_t> fits) {
    for (const std::int64_t index : fits) {
      const Regression& fit = batch_.regressions.fits[index];
      if (design_.select(fit, RidgeSystem::reads_gram)) prepare(fit);
      solve(index, fit);
    }
  }

 private:
  [[nodiscard]] bool is_adaptive() const { return batch_.power > 0; }
  [[nodiscard]] int half_the_rows() const { return (design_.dimensions() + 1) / 2; }

  void prepare(const Regression& fit) {
    rows_ = design_.moments().rows();
    max_size_ = batch_.max_size == kHalfTheRows ? half_the_rows() : batch_.max_size;
    const double price = std::pow(rows_, 1.0 / rows_);
    prices_.assign(std::min(design_.size(), rows_) + 1, 1);
    for (std::size_t size = 1; size < prices_.size(); ++size) {
      prices_[size] = prices_[size - 1] * price;
    }
    if (!is_adaptive() || design_.predictors() == 0) return;
    ridge_.decompose(fit, std::span(batch_.ridge_penalties.values, batch_.ridge_penalties.size));
  }

  // Rises with BIC, without a logarithm.
  [[nodiscard]] double score(double bound) const {
    return std::max(homotopy_.rss(bound), kLeastRss) * prices_[homotopy_.size()];
  }

  [[nodiscard]] double criterion(double score) const {
    if (tss_ == 0) return NAN;
    const int kept = rows_ - 1 - design_.dimensions();
    return rows_ * std::log(score * tss_ / rows_) + kept * std::log(rows_);
  }

  // Returns the ridge penalty.
  double set_ridge_weights(const Regression& fit) {
    ridge_.solve(fit);
    int best = 0;
    double lowest = HUGE_VAL;
    for (int v = 0; v < batch_.ridge_penalties.size; ++v) {
      const double trace = design_.dimensions() - ridge_.dimensions_left(v);
      if (trace > half_the_rows()) break;
      const double bic =
          std::log(std::max(ridge_.rss(v) / tss_, kLeastRss)) + trace * std::log(rows_) / rows_;
      if (!(bic < lowest - kTie)) continue;
      lowest = bic;
      best = v;
    }
    const double* slopes = ridge_.slopes(best);
    const double length = std::sqrt(tss_);
    for (int term = 0; term < design_.size(); ++term) {
      const double weight = length / std::abs(slopes[term]);
      ridge_weights_[term] = batch_.power == 1 ? weight : std::pow(weight, batch_.power);
    }
    return batch_.ridge_penalties.values[best];
  }

  // Where all lags are alike, a decay only rescales a relative grid.
  [[nodiscard]] int decays_to_try(const Regression& fit) const {
    if (!is_adaptive()) return 1;
    const Design& design = batch_.regressions.designs[fit.design];
    const auto lags = std::span(batch_.lags + design.first_term, design.size).subspan(design.kept);
    const bool alike = std::ranges::adjacent_find(lags, std::not_equal_to()) == lags.end();
    return alike && batch_.relative ? 1 : batch_.decays.size;
  }

  void set_weights(const Regression& fit, int decay) {
    std::fill_n(weights_.data(), round_up(design_.size(), kLanes), HUGE_VAL);
    if (tss_ == 0) return;
    const std::int64_t first = batch_.regressions.designs[fit.design].first_term;
    for (int term = 0; term < design_.size(); ++term) {
      if (design_.scales()[term] == 0) continue;
      if (!is_adaptive()) {
        weights_[term] = 1;
      } else if (std::isfinite(ridge_weights_[term])) {
        const int lag = batch_.lags[first + term] + (fit.lead > 0 ? 1 : 0);
        weights_[term] = std::min(ridge_weights_[term] * lag_weights_[decay][lag], kMostWeight);
      }
    }
  }

  // Calls `visit(point, bound)` at each penalty of the path. False if the knots did not end.
  template <class Visit>
  bool follow_path(Visit visit) {
    homotopy_.start(cross_.data(), weights_.data());
    const double unit = batch_.relative ? homotopy_.knot() : 0.5 / rows_;
    int knots_left = kMostKnotsPerTerm * static_cast<int>(prices_.size());
    for (int point = 0; point < batch_.penalties.size; ++point) {
      const double penalty = batch_.penalties.values[point], bound = unit * penalty;
      if (penalty == 0 && design_.predictors() > max_size_) break;
      while (homotopy_.knot() > bound) {
        if (--knots_left < 0) return false;
        homotopy_.pass_knot();
      }
      if (homotopy_.size() > max_size_) break;
      visit(point, bound);
    }
    return true;
  }

  [[nodiscard]] double penalty_at(int point, double bound) const {
    return batch_.relative ? 2 * rows_ * bound : batch_.penalties.values[point];
  }

  void note_slopes(double bound) {
    noted_.resize(homotopy_.size());
    for (int member = 0; member < homotopy_.size(); ++member) {
      noted_[member] = {homotopy_.members()[member], homotopy_.slope(member, bound)};
    }
  }

  const double* noted_slopes() {
    std::fill_n(slopes_.data(), design_.size(), 0.0);
    for (const auto& [term, slope] : noted_) slopes_[term] = slope * std::sqrt(tss_);
    return slopes_.data();
  }

  void solve(std::int64_t index, const Regression& fit) {
    tss_ = design_.target(fit, cross_.data());
    const double scale = tss_ > 0 ? 1 / std::sqrt(tss_) : 0;
    for (int term = 0; term < design_.size(); ++term) cross_[term] *= scale;
    LassoFit& summary = result_.fits[index] = {NAN, NAN, NAN, NAN};
    if (is_adaptive() && tss_ > 0 && design_.predictors() > 0) {
      summary.ridge_penalty = set_ridge_weights(fit);
    }

    double lowest = HUGE_VAL, rss = 0;
    int best_decay = 0;
    for (int decay = 0, decays = decays_to_try(fit); decay < decays; ++decay) {
      set_weights(fit, decay);
      summary.converged &= follow_path([&](int point, double bound) {
        if (!(score(bound) < (1 - kTie) * lowest)) return;
        lowest = score(bound);
        rss = homotopy_.rss(bound) * tss_;
        best_decay = decay;
        summary.penalty = penalty_at(point, bound);
        note_slopes(bound);
      });
    }
    if (!summary.converged || lowest == HUGE_VAL) return fail(index);

    summary.size = static_cast<int>(noted_.size());
    summary.criterion = criterion(lowest);
    if (is_adaptive()) summary.decay = batch_.decays.values[best_decay];
    design_.write(result_.equations, index, noted_slopes(), rss);
    if (result_.path_penalties != nullptr) write_path(index, fit, best_decay);
  }

  void fail(std::int64_t index) const {
    const Equations& out = result_.equations;
    out.forecast[index] = out.intercept[index] = out.rss[index] = result_.fits[index].penalty = NAN;
    if (out.coefficients == nullptr) return;
    std::fill_n(out.coefficients + index * out.coefficient_stride, design_.size(), NAN);
  }

  void write_path(std::int64_t index, const Regression& fit, int decay) {
    const TargetMoments target = design_.moments().target(fit);
    set_weights(fit, decay);
    follow_path([&](int point, double bound) {
      const std::int64_t entry = index * batch_.penalties.size + point;
      result_.path_penalties[entry] = penalty_at(point, bound);
      result_.path_sizes[entry] = homotopy_.size();
      result_.path_criteria[entry] = criterion(score(bound));
      note_slopes(bound);
      std::copy_n(design_.coefficients(target, noted_slopes()), design_.size(),
                  result_.path_coefficients + entry * result_.equations.coefficient_stride);
    });
  }

  const LassoBatch& batch_;
  const std::vector<std::vector<double>>& lag_weights_;
  const LassoResult& result_;
  Standardised design_;
  RidgeSystem ridge_;
  LassoHomotopy homotopy_;
  int rows_ = 0, max_size_ = 0;
  double tss_ = 0;              // what the kept terms leave
  std::vector<double> prices_;  // n ^ (size / n)
  Buffer cross_, ridge_weights_, weights_, slopes_;
  std::vector<std::pair<int, double>> noted_;  // terms and their slopes
};

}  // namespace

void lasso(const Device& device, const LassoBatch& batch, const LassoResult& result) {
  const auto lag_weights = lag_weights_of(batch);
  for_each_standardised_run(device, batch.regressions, [&](const CentredRows& centred, int kept) {
    return Solver(batch, lag_weights, centred, kept, result);
  });
}

}  // namespace aggcast::kernels::cpu
