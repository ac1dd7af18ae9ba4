// Bayesian hierarchical clustering (Heller and Ghahramani, 2005) of series that share a Gaussian
// process. In the eigenvectors of its covariance, a cluster is the sum of its members' coordinates.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <vector>

#include "kernels/cpu/buffer.hpp"
#include "kernels/cpu/cluster.hpp"
#include "kernels/cpu/linalg/symmetric_eigen.hpp"
#include "kernels/cpu/products.hpp"

namespace aggcast::kernels::cpu {
namespace {

constexpr int kScales = 5;   // the length scales 1, 2, 4, 8 and 16
constexpr int kRatios = 17;  // of signal to noise, from 0.01 to 100
constexpr int kWidth = round_up(kRatios, kLanes);
constexpr int kGrid = kScales * kWidth;
constexpr double kLeastVariance = 1e-12;

// The covariance reads the same backwards, so its eigenvectors are even (`sign` 1) or odd (-1)
// about the middle, and each kind solves a problem of half the size.
Eigenpairs half_spectrum(int size, double scale, double sign) {
  std::vector<double> by_lag(size);
  for (int lag = 0; lag < size; ++lag) {
    // Beyond this it is below 1e-20, and would only slow the solver with subnormal numbers.
    by_lag[lag] = lag < 10 * scale ? std::exp(-lag * (lag / (2 * scale * scale))) : 0;
  }
  const int half = sign > 0 ? (size + 1) / 2 : size / 2;
  const auto share = [&](int t) { return 2 * t + 1 == size ? std::sqrt(0.5) : 1; };
  Eigen::MatrixXd folded(half, half);
  for (int t = 0; t < half; ++t) {
    for (int u = 0; u < half; ++u) {
      folded(t, u) =
          share(t) * share(u) * (by_lag[std::abs(t - u)] + sign * by_lag[size - 1 - t - u]);
    }
  }
  Eigenpairs pairs = symmetric_eigen(folded, half);
  // Now they apply to x[t] + sign * x[size - 1 - t].
  for (int k = 0; k < half; ++k) {
    for (int t = 0; t < half; ++t) pairs.vectors(t, k) *= share(t) * std::sqrt(0.5);
  }
  return pairs;
}

class BayesianClusters final : public Clusters {
 public:
  BayesianClusters(const ClusterBatch& batch, const ClusterRule& rule)
      : size_(batch.change_count), eigenvalues_(kScales * size_), slots_(batch.levels.columns) {
    log_prior_ = {0, std::log(rule.concentration)};
    for (std::size_t m = 1; m < slots_.size(); ++m) {
      log_prior_.push_back(log_prior_[m] + std::log(static_cast<double>(m)));
    }
    for (int r = 0; r < kWidth; ++r) ratios_[r] = std::pow(10, std::min(r, kRatios - 1) / 4.0 - 2);

    std::vector<std::vector<double>> series(slots_.size(), std::vector<double>(size_));
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      std::vector<double>& x = series[i];
      centred_changes(batch, batch.levels.data + i * batch.levels.stride, 1, true, x.data());
      double squares = 0;
      for (const double change : x) squares += change * change;
      slots_[i].coordinates.resize(kScales * size_);
      if (squares == 0) continue;
      for (double& change : x) change *= std::sqrt(size_ / squares);
      slots_[i].squares = size_;
    }
    for (int scale = 0; scale < kScales; ++scale) {
      for (const double sign : {1, -1}) project(series, scale, sign);
    }
    const Slot nothing{.members = 0, .coordinates = std::vector<double>(kScales * size_)};
    for (Slot& slot : slots_) slot.log_evidence = log_joined(slot, nothing);
  }

  double distance(int left, int right) override {
    const Slot &a = slots_[left], &b = slots_[right];
    return a.log_evidence + b.log_evidence - log_joined(a, b);
  }

  void merge(int left, int right) override {
    Slot& a = slots_[left];
    const Slot& b = slots_[right];
    const double apart = a.log_evidence + b.log_evidence, joined = log_joined(a, b);
    a.log_evidence = std::max(apart, joined) + std::log1p(std::exp(-std::abs(apart - joined)));
    a.members += b.members;
    a.squares += b.squares;
    for (int k = 0; k < kScales * size_; ++k) a.coordinates[k] += b.coordinates[k];
  }

 private:
  struct Slot {
    int members = 1;
    double squares = 0;
    double log_evidence = 0;          // ln(d p), as the odds need only that product
    std::vector<double> coordinates;  // by eigenvector, then by scale
  };

  // For clusters of one size m, at each point of the grid, with c = 1 + m rho e.
  struct Table {
    Buffer gains;                           // rho e / c, by eigenvalue
    std::array<double, kGrid> penalties{};  // the product of the c, to the power 1 / (m T)
  };

  void project(const std::vector<std::vector<double>>& series, int scale, double sign) {
    const Eigenpairs pairs = half_spectrum(size_, 1 << scale, sign);
    const auto half = static_cast<int>(pairs.values.size());
    const int first = sign > 0 ? 0 : size_ - half;
    const std::ptrdiff_t padded = round_up(half, kLanes);
    std::vector<double> vectors(half * padded), folded(padded);
    for (int k = 0; k < half; ++k) {
      eigenvalues_[(first + k) * kScales + scale] = std::max(pairs.values[k], 0.0);
      std::copy_n(&pairs.vectors(0, k), half, &vectors[k * padded]);
    }
    for (std::size_t i = 0; i < series.size(); ++i) {
      for (int t = 0; t < half; ++t) folded[t] = series[i][t] + sign * series[i][size_ - 1 - t];
      for (int k = 0; k < half; ++k) {
        slots_[i].coordinates[(first + k) * kScales + scale] =
            dot(&vectors[k * padded], folded.data(), half);
      }
    }
  }

  const Table& table_of(int members) {
    constexpr std::size_t kMostDoubles = 1 << 20;
    constexpr int kSafeFactors = 16;  // whose product cannot overflow
    if (const auto known = tables_.find(members); known != tables_.end()) return known->second;
    if (tables_.size() * size_ * kGrid > kMostDoubles) tables_.clear();
    Table& table = tables_[members];
    table.gains.reserve(size_ * kGrid);
    for (int point = 0; point < kGrid; point += kLanes) {
      const Lanes ratios = load(&ratios_[point % kWidth]);
      Lanes product = broadcast(1), logs{};
      for (int k = 0; k < size_; ++k) {
        const Lanes signal = ratios * eigenvalues_[k * kScales + point / kWidth];
        const Lanes c = 1 + static_cast<double>(members) * signal;
        store(&table.gains[k * kGrid + point], signal / c);
        product *= c;
        if ((k + 1) % kSafeFactors != 0 && k + 1 < size_) continue;
        for (int lane = 0; lane < kLanes; ++lane) logs[lane] += std::log(product[lane]);
        product = broadcast(1);
      }
      for (int lane = 0; lane < kLanes; ++lane) {
        table.penalties[point + lane] = std::exp(logs[lane] / (members * size_));
      }
    }
    return table;
  }

  // ln(alpha Gamma(m) H) of the two as one cluster. H is largest where the variance times the
  // penalty is least, so the grid takes no logarithm.
  double log_joined(const Slot& a, const Slot& b) {
    const int members = a.members + b.members;
    const Table& table = table_of(members);
    std::array<Lanes, kGrid / kLanes> explained{};
    for (int k = 0; k < size_; ++k) {
#pragma GCC unroll 5
      for (int scale = 0; scale < kScales; ++scale) {
        const double sum = a.coordinates[k * kScales + scale] + b.coordinates[k * kScales + scale];
        const Lanes square = broadcast(sum * sum);
#pragma GCC unroll 9
        for (int point = scale * kWidth; point < (scale + 1) * kWidth; point += kLanes) {
          Lanes& total = explained[point / kLanes];
          total = multiply_add(square, load(&table.gains[k * kGrid + point]), total);
        }
      }
    }
    const double values = members * size_, per_value = 1 / values;
    Lanes best = broadcast(-HUGE_VAL);
    for (int point = 0; point < kGrid; point += kLanes) {
      const Lanes variance = (a.squares + b.squares - explained[point / kLanes]) * per_value;
      best = larger(best,
                    -larger(variance, broadcast(kLeastVariance)) * load(&table.penalties[point]));
    }
    const double least = -largest_lane(best)[0];
    return log_prior_[members] - values / 2 * (std::log(2 * std::numbers::pi * least) + 1);
  }

  int size_;
  std::array<double, kWidth> ratios_{};
  std::vector<double> eigenvalues_;  // in the order of the coordinates
  std::vector<double> log_prior_;    // ln(alpha Gamma(m)), by m
  std::vector<Slot> slots_;
  std::map<int, Table> tables_;
};

}  // namespace

std::unique_ptr<Clusters> bayesian_clusters(const ClusterBatch& batch, const ClusterRule& rule) {
  return std::make_unique<BayesianClusters>(batch, rule);
}

}  // namespace aggcast::kernels::cpu
