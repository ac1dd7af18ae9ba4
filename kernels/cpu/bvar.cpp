// A Bayesian VAR is a ridge regression of every series on the same terms X, with penalty v. One
// tridiagonal form Q T Q' serves every v: of X'X, or of X X' where the terms outnumber the rows.
// With A = X Q in the first case and A = Q in the second, Z = A'Y and S = (T + vI)^-1,
//   the errors are Y - A S Z,   or v A S Z;
//   the forecast at x is Z'S Q'x,   or Z'S Q'X x.
#include <atomic>
#include <cmath>
#include <tuple>
#include <vector>

#include "kernels/cpu/minnesota.hpp"
#include "kernels/cpu/systems.hpp"
#include "kernels/math/guarded.hpp"

namespace aggcast::kernels::cpu {
namespace {

// A zero of `f`, which falls from `above` at `low` to `below` at `high`. False position with the
// Illinois rule, after halvings that get past the flat ends.
template <class Function>
double find_zero(const Function& f, double low, double above, double high, double below) {
  constexpr int kHalvings = 3, kMostRounds = 200;
  double point = low;
  for (int round = 0, side = 0; round < kMostRounds && high - low > 1e-12; ++round) {
    const double share = round < kHalvings ? 0.5 : above / (above - below);
    point = low + share * (high - low);
    const double value = f(point);
    if (!(std::abs(value) > 1e-14)) break;
    const int moved = value > 0 ? -1 : 1;
    (moved < 0 ? low : high) = point;
    (moved < 0 ? above : below) = value;
    if (round >= kHalvings && moved == side) (moved < 0 ? below : above) /= 2;
    side = moved;
  }
  return point;
}

bool is_same_regression(const BvarSystem& one, const BvarSystem& other) {
  const SystemWindow &a = one.window, &b = other.window;
  return std::tie(a.size, a.first, a.last, a.first_target, a.gap_count, a.seasons, one.direct) ==
             std::tie(b.size, b.first, b.last, b.first_target, b.gap_count, b.seasons,
                      other.direct) &&
         std::equal(a.columns, a.columns + a.size, b.columns) &&
         std::equal(a.gaps, a.gaps + a.gap_count, b.gaps) &&
         std::equal(one.random_walk, one.random_walk + a.size, other.random_walk);
}

class Estimator {
 public:
  explicit Estimator(const BvarBatch& batch) : batch_(batch), design_(batch) {}

  void read(const BvarSystem& system) {
    design_.read(system);
    decompose();
  }

  // For any system with the regression that was read.
  void fit(const BvarSystem& system, BvarFit& fit) {
    fit.tightness = batch_.tightness;
    if (fit.tightness == kMatchTightness) match(system, fit);
    factorise(fit.tightness);
    forecast(system.window, fit.paths.forecasts);
    if (fit.paths.residuals != nullptr) write_residuals(system.window, fit.paths.residuals);
  }

 private:
  [[nodiscard]] int rows() const { return design_.terms().columns(); }
  [[nodiscard]] int order() const { return gram_.order(); }
  [[nodiscard]] bool is_wide() const { return design_.terms().rows() >= rows(); }

  void decompose() {
    const Dense& terms = design_.terms();
    if (!is_wide()) scratch_.set_transposed(terms);
    (is_wide() ? terms : scratch_).write_gram(gram_);
    gram_.decompose();
    basis_.resize(order(), rows());
    double trace = 0;
    for (int i = 0; i < order(); ++i) {
      trace += gram_.diagonal(i);
      if (is_wide()) {
        std::fill_n(basis_.row(i), rows(), 0.0);
        basis_.row(i)[i] = 1;
      } else {
        std::copy_n(terms.row(i), rows(), basis_.row(i));
      }
    }
    least_penalty_ = 1e-14 * trace;  // under it, T + vI may not be positive definite as rounded
    basis_.rotate(gram_);
    scratch_.set_transposed(design_.targets());
    rotated_.set_product(basis_, scratch_);
  }

  // T + vI = L D L'.
  void factorise(double tightness) {
    penalty_ = std::max(1 / (tightness * tightness), least_penalty_);
    multipliers_.resize(order());
    inverse_pivots_.resize(order());
    for (int i = 0; i < order(); ++i) {
      multipliers_[i] = i > 0 ? -gram_.above(i) * inverse_pivots_[i - 1] : 0;
      inverse_pivots_[i] = 1 / (gram_.diagonal(i) + penalty_ + gram_.above(i) * multipliers_[i]);
    }
  }

  // Applies S to `size` neighbouring columns.
  void solve(double* cells, std::ptrdiff_t stride, int size) const {
    for (int i = 1; i < order(); ++i) {
      double* row = cells + i * stride;
      for (int j = 0; j < size; ++j) row[j] += multipliers_[i] * row[j - stride];
    }
    for (int i = order() - 1; i >= 0; --i) {
      double* row = cells + i * stride;
      for (int j = 0; j < size; ++j) row[j] *= inverse_pivots_[i];
      for (int j = 0; i + 1 < order() && j < size; ++j)
        row[j] += multipliers_[i + 1] * row[j + stride];
    }
  }

  // Sets `weights_` and `aggregate_`, and returns the sum of squares to match: NaN if no date
  // counts.
  double read_weights(const BvarSystem& system) {
    const SystemWindow& window = system.window;
    weights_.resize(window.size, rows());
    aggregate_.assign(weights_.stride(), 0);
    std::vector<double> direct(rows());
    for (int j = 0; j < window.size; ++j) {
      const double* given = system.weights + std::ptrdiff_t{j} * window.dates();
      for (int t = 0; t < rows(); ++t) {
        const double weight = weights_.row(j)[t] = given[design_.rows()[t] - window.first];
        aggregate_[t] += weight * design_.targets().row(j)[t];
        direct[t] += weight * design_.own_errors().row(j)[t];
      }
    }
    double squares = 0;
    bool counts = false;
    for (int t = 0; t < rows(); ++t) {
      if (std::isnan(aggregate_[t])) {
        aggregate_[t] = 0;
        for (int j = 0; j < window.size; ++j) weights_.row(j)[t] = 0;
        continue;
      }
      if (system.direct != kNoDirectSeries) direct[t] = design_.own_errors().row(window.size)[t];
      squares += direct[t] * direct[t];
      counts = true;
    }
    return counts ? squares : std::nan("");
  }

  // On date t the aggregate's error needs only a'S g, for column t of A' and of Z times the
  // weights. That takes one sweep with L^-1 over each, with a date in each lane.
  double aggregate_squares(double log_tightness) {
    factorise(std::exp(log_tightness));
    Lanes squares{};
    for (int t = 0; t < rows(); t += Dense::kStrip) {
      std::array<Lanes, Dense::kRegisters> left{}, right{}, sums{};
      for (int i = 0; i < order(); ++i) {
        const Lanes multiplier = broadcast(multipliers_[i]);
        for (int r = 0; r < Dense::kRegisters; ++r) {
          left[r] = multiply_add(multiplier, left[r], load(basis_.row(i) + t + r * kLanes));
          right[r] = multiply_add(multiplier, right[r], load(scratch_.row(i) + t + r * kLanes));
          sums[r] = multiply_add(inverse_pivots_[i] * left[r], right[r], sums[r]);
        }
      }
      for (int r = 0; r < Dense::kRegisters; ++r) {
        const Lanes errors =
            is_wide() ? penalty_ * sums[r] : load(&aggregate_[t + r * kLanes]) - sums[r];
        squares += errors * errors;
      }
    }
    return sum_of_lanes(squares);
  }

  void match(const BvarSystem& system, BvarFit& fit) {
    const double wanted = read_weights(system);
    scratch_.set_product(rotated_, weights_);
    const double low = std::log(kTightest), high = std::log(kLoosest);
    const double tight = aggregate_squares(low), loose = aggregate_squares(high);
    if (!(tight > wanted && loose < wanted)) {
      const bool is_tight = !(std::abs(tight - wanted) > std::abs(loose - wanted));
      const double reached = is_tight ? tight : loose;
      fit.tightness = is_tight ? kTightest : kLoosest;
      fit.relative_error = reached == wanted ? 1 : reached / wanted;
      return;
    }
    const auto gap = [&](double point) { return aggregate_squares(point) / wanted - 1; };
    fit.tightness = std::exp(find_zero(gap, low, tight / wanted - 1, high, loose / wanted - 1));
    fit.relative_error = 1;
  }

  void forecast(const SystemWindow& window, double* forecasts) {
    const Dense& terms = design_.terms();
    terms_.assign(round_up(terms.rows(), kTile), 0);
    for (int step = 0; step < window.steps; ++step) {
      const int row = window.last + 1 + step;
      design_.terms_at(row, forecasts, terms_.data());
      double* x = terms_.data();
      if (is_wide()) {
        sums_.assign(terms.stride(), 0);
        x = sums_.data();
        for (int i = 0; i < terms.rows(); ++i) add_multiple(x, x, terms_[i], terms.row(i), rows());
      }
      gram_.rotate(x);
      solve(x, 1, 1);
      changes_.assign(rotated_.stride(), 0);
      for (int i = 0; i < order(); ++i) {
        add_multiple(changes_.data(), changes_.data(), x[i], rotated_.row(i), window.size);
      }
      for (int j = 0; j < window.size; ++j) {
        forecasts[step * window.size + j] = design_.prior_forecast(j, row, forecasts) + changes_[j];
      }
    }
  }

  void write_residuals(const SystemWindow& window, double* residuals) {
    scratch_.resize(order(), window.size);
    for (int i = 0; i < order(); ++i) std::copy_n(rotated_.row(i), window.size, scratch_.row(i));
    solve(scratch_.row(0), scratch_.stride(), window.size);
    weights_.set_transposed(scratch_);
    scratch_.set_product(weights_, basis_);
    for (int j = 0; j < window.size; ++j) {
      double* out = residuals + std::ptrdiff_t{j} * window.dates();
      for (int t = 0; t < rows(); ++t) {
        const double product = scratch_.row(j)[t];
        out[design_.rows()[t] - window.first] =
            is_wide() ? penalty_ * product : design_.targets().row(j)[t] - product;
      }
    }
  }

  const BvarBatch& batch_;
  MinnesotaDesign design_;
  Tridiagonal gram_;
  Dense basis_, rotated_;  // A' and Z
  Dense weights_, scratch_;
  double penalty_ = 0, least_penalty_ = 0;
  std::vector<double> multipliers_, inverse_pivots_;  // minus L's subdiagonal, and 1 / D
  Buffer aggregate_, terms_, sums_, changes_;
};

}  // namespace

void bvar(const Device& device, const BvarBatch& batch, const BvarResult& result) {
  constexpr std::int64_t kLongestRun = 16;  // so that every thread has some
  std::vector<std::int64_t> starts;
  for (std::int64_t i = 0; i < batch.count; ++i) {
    if (i == 0 || i - starts.back() == kLongestRun ||
        !is_same_regression(batch.systems[i - 1], batch.systems[i])) {
      starts.push_back(i);
    }
  }
  // Longest first where windows expand, so that a thread's memory need not grow.
  std::atomic<std::int64_t> left = std::ssize(starts);
  const auto threads = std::min<std::int64_t>(device.workers.count, left);
  starts.push_back(batch.count);
  for_each_task(device, threads, [&](std::int64_t /*thread*/) {
    Estimator estimator(batch);
    for (std::int64_t run = --left; run >= 0; run = --left) {
      estimator.read(batch.systems[starts[run]]);
      for (std::int64_t i = starts[run]; i < starts[run + 1]; ++i) {
        estimator.fit(batch.systems[i], result.fits[i]);
        if (!batch.monitor.finished(1)) throw Cancelled();
      }
    }
  });
}

}  // namespace aggcast::kernels::cpu
