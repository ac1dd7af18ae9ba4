#include "host/data/nonnegative.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "host/core/numbers.hpp"

namespace aggcast {
namespace {

// In a fixed order, with sums enough to keep the processor busy.
double dot(std::span<const double> left, std::span<const double> right) {
  std::array<double, 4> sums{};
  std::size_t i = 0;
  for (; i + sums.size() <= left.size(); i += sums.size()) {
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += left[i + k] * right[i + k];
  }
  for (; i < left.size(); ++i) sums[0] += left[i] * right[i];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

// Levels are nearly collinear, so the columns are rotated and no Gram matrix is formed. Those in
// use make an upper triangle, in the order of `used_`.
class ActiveSet {
 public:
  ActiveSet(std::vector<double> columns, int rows)
      : values_(std::move(columns)),
        rows_(rows),
        target_(count(values_) / rows - 1),
        solution_(target_) {
    for (int j = 0; j <= target_; ++j) {
      const double length = std::sqrt(dot(column(j), column(j)));
      lengths_.push_back(length > 0 ? length : 1);
      for (double& value : column(j)) value /= lengths_.back();
    }
  }

  std::optional<std::vector<double>> solve() {
    for (int round = 0; round < kMostRounds * (target_ + 1); ++round) {
      const int best = most_promising();
      if (best < 0) {
        for (int j = 0; j < target_; ++j) solution_[j] *= lengths_[target_] / lengths_[j];
        return solution_;
      }
      add(best);
      while (!step_towards(free_solution())) drop_zeros();
    }
    return std::nullopt;
  }

 private:
  static constexpr int kMostRounds = 10;
  // What is left of a column of length 1, and of the target along it, if not round-off.
  static constexpr double kLeastLength = 1e-10, kLeastGain = 1e-14;

  std::span<double> column(int j) {
    return std::span(values_).subspan(static_cast<std::size_t>(j) * rows_, rows_);
  }
  std::span<double> below(int j) { return column(j).subspan(used_.size()); }

  // The column that would lower the residual most with a positive coefficient.
  int most_promising() {
    int best = -1;
    double most = kLeastGain;
    for (int j = 0; j < target_; ++j) {
      if (solution_[j] > 0) continue;
      const double length = std::sqrt(dot(below(j), below(j)));
      const double gain = length > kLeastLength ? dot(below(j), below(target_)) / length : 0;
      if (gain <= most) continue;
      most = gain;
      best = j;
    }
    return best;
  }

  // By a Householder reflection.
  void add(int entering) {
    const std::span<double> normal = below(entering);
    const double diagonal = -std::copysign(std::sqrt(dot(normal, normal)), normal[0]);
    normal[0] -= diagonal;
    for (int j = 0; j <= target_; ++j) {
      if (j == entering || (j < target_ && solution_[j] > 0)) continue;
      const std::span<double> other = below(j);
      const double multiple = dot(normal, other) / (diagonal * normal[0]);
      for (std::size_t i = 0; i < other.size(); ++i) other[i] += multiple * normal[i];
    }
    std::ranges::fill(normal, 0);
    normal[0] = diagonal;
    used_.push_back(entering);
  }

  std::vector<double> free_solution() {
    std::vector<double> free(column(target_).begin(), column(target_).begin() + count(used_));
    for (int k = count(used_) - 1; k >= 0; --k) {
      const std::span<const double> above = column(used_[k]);
      free[k] /= above[k];
      for (int i = 0; i < k; ++i) free[i] -= free[k] * above[i];
    }
    return free;
  }

  // Moves as far as no coefficient turns negative, and says whether that is all the way.
  bool step_towards(const std::vector<double>& free) {
    int blocking = -1;
    double share = 1;
    for (int k = 0; k < count(used_); ++k) {
      const double now = solution_[used_[k]];
      if (free[k] > 0) continue;
      const double reach = now > 0 ? now / (now - free[k]) : 0;
      if (reach > share) continue;
      share = reach;
      blocking = k;
    }
    for (int k = 0; k < count(used_); ++k) {
      double& now = solution_[used_[k]];
      now = blocking < 0 ? free[k] : k == blocking ? 0 : now + share * (free[k] - now);
    }
    return blocking < 0;
  }

  // Givens rotations restore the triangle.
  void drop_zeros() {
    for (int gone = count(used_) - 1; gone >= 0; --gone) {
      if (solution_[used_[gone]] > 0) continue;
      solution_[used_[gone]] = 0;
      used_.erase(used_.begin() + gone);
      for (int k = gone; k < count(used_); ++k) {
        const std::span<double> pivot = column(used_[k]);
        const double length = std::hypot(pivot[k], pivot[k + 1]);
        const double cosine = pivot[k] / length, sine = pivot[k + 1] / length;
        for (int j = 0; j <= target_; ++j) {
          const std::span<double> values = column(j);
          const double upper = values[k], lower = values[k + 1];
          values[k] = cosine * upper + sine * lower;
          values[k + 1] = cosine * lower - sine * upper;
        }
        pivot[k + 1] = 0;
      }
    }
  }

  std::vector<double> values_;
  int rows_, target_;
  std::vector<double> lengths_, solution_;
  std::vector<int> used_;
};

}  // namespace

std::optional<std::vector<double>> nonnegative_least_squares(std::vector<double> columns,
                                                             int rows) {
  return ActiveSet(std::move(columns), rows).solve();
}

}  // namespace aggcast
