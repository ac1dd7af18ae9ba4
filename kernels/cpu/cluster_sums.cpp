// The five dissimilarities. Each series is reduced once to a profile, so a pair costs one product.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "kernels/cpu/cluster.hpp"
#include "kernels/cpu/products.hpp"

namespace aggcast::kernels::cpu {
namespace {

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

// The least-squares slope on the value before, with an intercept. 0 if that is constant.
double persistence_of(std::span<const double> x) {
  const auto before = x.first(x.size() - 1), after = x.subspan(1);
  const double mean_before = mean_of(before), mean_after = mean_of(after);
  double products = 0, squares = 0;
  for (std::size_t t = 0; t < before.size(); ++t) {
    products += (before[t] - mean_before) * (after[t] - mean_after);
    squares += (before[t] - mean_before) * (before[t] - mean_before);
  }
  const auto [least, most] = std::ranges::minmax(before);
  return least < most ? products / squares : 0;
}

// Centred and doubled, which makes them whole numbers, so equal correlations are exactly equal.
void replace_by_ranks(std::span<double> x) {
  const auto size = static_cast<int>(x.size());
  std::vector<std::pair<double, int>> sorted(size);
  for (int t = 0; t < size; ++t) sorted[t] = {x[t], t};
  std::ranges::sort(sorted);
  for (int first = 0, end = 0; first < size; first = end) {
    end = first + 1;
    while (end < size && sorted[end].first == sorted[first].first) ++end;
    for (int k = first; k < end; ++k) x[sorted[k].second] = first + end - size;
  }
}

// The last errors of an AR(1) fitted before them, centred, and then zeros.
void replace_by_errors(std::span<double> x, std::size_t periods) {
  const std::size_t fitted = x.size() - periods;
  const double slope = persistence_of(x.first(fitted));
  std::vector<double> errors(periods);
  for (std::size_t k = 0; k < periods; ++k) errors[k] = x[fitted + k] - slope * x[fitted + k - 1];
  const auto [least, most] = std::ranges::minmax(errors);
  const double mean = mean_of(errors);
  std::ranges::fill(x, 0);
  for (std::size_t k = 0; k < periods && least < most; ++k) x[k] = errors[k] - mean;
}

class SummedClusters final : public Clusters {
 public:
  SummedClusters(const ClusterBatch& batch, const ClusterRule& rule)
      : batch_(batch),
        rule_(rule),
        length_(rule.by == Dissimilarity::errors ? rule.error_periods : batch.change_count),
        slots_(batch.levels.columns) {
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      Slot& slot = slots_[i];
      const double* levels = batch.levels.data + i * batch.levels.stride;
      slot.weight = std::abs(batch.weights[i]);
      slot.is_subtracted = batch.weights[i] < 0;
      slot.sum.assign(levels, levels + batch.levels.rows);
      slot.profile.resize(round_up(batch.change_count, kLanes));
      // From the levels as they are, so that the weight's rounding breaks no tie.
      describe(slot, levels, slot.weight, true);
      for (double& level : slot.sum)
        level = slot.weight * (batch.in_logs ? std::log(level) : level);
    }
  }

  double distance(int left, int right) override {
    const double a = slots_[left].summary, b = slots_[right].summary;
    if (rule_.by == Dissimilarity::persistence) return std::abs(a - b);
    const double c = dot(slots_[left].profile.data(), slots_[right].profile.data(), length_);
    if (rule_.by == Dissimilarity::factor) {
      if (a == 0 || b == 0) return 0;
      const double gap = (a - b) / (a + b), cross = 2 * c / (a + b);
      return std::max(0.5 - 0.5 * std::sqrt(gap * gap + cross * cross), 0.0);
    }
    if (a == 0 || b == 0) return 1;
    return std::max(1 - std::abs(c) / (std::sqrt(a) * std::sqrt(b)), 0.0);
  }

  void merge(int left, int right) override {
    Slot& slot = slots_[left];
    const Slot& other = slots_[right];
    const bool is_subtracted = slot.is_subtracted && other.is_subtracted;
    const double ours = slot.is_subtracted == is_subtracted ? 1 : -1;
    const double theirs = other.is_subtracted == is_subtracted ? 1 : -1;
    for (std::size_t t = 0; t < slot.sum.size(); ++t) {
      slot.sum[t] = ours * slot.sum[t] + theirs * other.sum[t];
    }
    slot.is_subtracted = is_subtracted;
    slot.weight += other.weight;
    describe(slot, slot.sum.data(), batch_.in_logs ? 1 / slot.weight : 1, !batch_.in_logs);
  }

 private:
  struct Slot {
    std::vector<double> sum;  // with its sign reversed if every member is subtracted
    bool is_subtracted = false;
    double weight = 0;
    std::vector<double> profile;
    double summary = 0;  // the size of the persistence, or the profile's sum of squares
  };

  void describe(Slot& slot, const double* levels, double factor, bool may_take_logs) const {
    centred_changes(batch_, levels, factor, may_take_logs, slot.profile.data());
    const std::span x(slot.profile.data(), batch_.change_count);
    if (rule_.by == Dissimilarity::spearman) replace_by_ranks(x);
    if (rule_.by == Dissimilarity::errors) replace_by_errors(x, length_);
    slot.summary = rule_.by == Dissimilarity::persistence ? std::abs(persistence_of(x))
                                                          : dot(x.data(), x.data(), length_);
  }

  const ClusterBatch& batch_;
  ClusterRule rule_;
  int length_;
  std::vector<Slot> slots_;
};

}  // namespace

std::unique_ptr<Clusters> summed_clusters(const ClusterBatch& batch, const ClusterRule& rule) {
  return std::make_unique<SummedClusters>(batch, rule);
}

}  // namespace aggcast::kernels::cpu
