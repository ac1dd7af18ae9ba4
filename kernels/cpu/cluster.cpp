#include "kernels/cpu/cluster.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

namespace aggcast::kernels::cpu {
namespace {

// Each slot remembers the nearest of the later ones, so a merge scans few rows of the matrix. Ties
// go to the lowest slots, and a cluster's slot is its lowest component.
class Agglomeration {
 public:
  Agglomeration(Clusters& clusters, int size)
      : clusters_(clusters),
        size_(size),
        distances_(static_cast<std::size_t>(size) * size),
        live_(size),
        nearest_(size) {
    std::iota(live_.begin(), live_.end(), 0);
    names_ = live_;
    for (int left = 0; left < size; ++left) {
      for (int right = left + 1; right < size; ++right) measure(left, right);
      find_nearest(left);
    }
  }

  Merge merge_closest() {
    const int left = *std::ranges::min_element(live_.begin(), live_.end() - 1, {},
                                               [&](int slot) { return at(slot, nearest_[slot]); });
    const int right = nearest_[left];
    const Merge merge{names_[left], names_[right], at(left, right)};
    names_[left] = 2 * size_ - static_cast<int>(live_.size());
    std::erase(live_, right);
    clusters_.merge(left, right);
    for (const int slot : live_) {
      if (slot != left) measure(std::min(slot, left), std::max(slot, left));
    }
    for (const int slot : live_) {
      int& nearest = nearest_[slot];
      if (nearest == left || nearest == right) {
        find_nearest(slot);
      } else if (slot < left &&
                 std::pair(at(slot, left), left) < std::pair(at(slot, nearest), nearest)) {
        nearest = left;
      }
    }
    return merge;
  }

 private:
  double& at(int left, int right) { return distances_[std::size_t{1} * left * size_ + right]; }
  void measure(int left, int right) { at(left, right) = clusters_.distance(left, right); }

  void find_nearest(int slot) {
    const auto found = std::ranges::min_element(std::ranges::upper_bound(live_, slot), live_.end(),
                                                {}, [&](int other) { return at(slot, other); });
    nearest_[slot] = found == live_.end() ? slot : *found;
  }

  Clusters& clusters_;
  int size_;
  std::vector<double> distances_;
  std::vector<int> live_, nearest_, names_;
};

}  // namespace

void centred_changes(const ClusterBatch& batch, const double* levels, double factor,
                     bool may_take_logs, double* out) {
  constexpr double kRoundOff = 1e-13;
  const std::span all(levels, batch.levels.rows);
  const std::span changes(out, batch.change_count);
  const auto [least, most] = std::ranges::minmax(all);
  const bool takes_logs = may_take_logs && least > 0;
  for (int t = 0; t < batch.change_count; ++t) {
    const double now = levels[batch.changes[t]], before = levels[batch.changes[t] - 1];
    out[t] = takes_logs ? std::log(now / before) : factor * (now - before);
  }
  const double size = takes_logs ? 1 : factor * std::max(-least, most);
  const auto [lowest, highest] = std::ranges::minmax(changes);
  const bool varies = highest - lowest > kRoundOff * size;
  const double mean = std::accumulate(changes.begin(), changes.end(), 0.0) / batch.change_count;
  for (double& change : changes) change = varies ? change - mean : 0;
}

void cluster(const Device& device, const ClusterBatch& batch, const ClusterResult& result) {
  const auto size = static_cast<int>(batch.levels.columns);
  for_each_task(device, batch.rule_count, [&](std::int64_t index) {
    const ClusterRule& rule = batch.rules[index];
    const auto clusters = rule.by == Dissimilarity::bayes ? bayesian_clusters(batch, rule)
                                                          : summed_clusters(batch, rule);
    Agglomeration agglomeration(*clusters, size);
    std::generate_n(result.merges + index * (size - 1), size - 1,
                    [&] { return agglomeration.merge_closest(); });
  });
}

}  // namespace aggcast::kernels::cpu
