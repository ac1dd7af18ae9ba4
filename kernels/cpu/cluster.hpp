// Agglomerative clustering, with the dissimilarities of each new cluster computed afresh.
#pragma once

#include <memory>

#include "kernels/api/cluster.hpp"
#include "kernels/cpu/device.hpp"

namespace aggcast::kernels::cpu {

/// Clusters in slots, which start as the components.
class Clusters {
 public:
  virtual ~Clusters() = default;
  /// `left` is below `right`.
  virtual double distance(int left, int right) = 0;
  /// The union takes the slot `left`.
  virtual void merge(int left, int right) = 0;
};

/// By one of the five dissimilarities of the clusters' summed series.
std::unique_ptr<Clusters> summed_clusters(const ClusterBatch& batch, const ClusterRule& rule);
/// By the odds that their members share a Gaussian process.
std::unique_ptr<Clusters> bayesian_clusters(const ClusterBatch& batch, const ClusterRule& rule);

/// Writes a series' changes less their mean: log changes if `may_take_logs` and it is above 0
/// throughout, else the plain changes times `factor`. If they differ by round-off alone, zeros.
void centred_changes(const ClusterBatch& batch, const double* levels, double factor,
                     bool may_take_logs, double* out);

void cluster(const Device& device, const ClusterBatch& batch, const ClusterResult& result);

}  // namespace aggcast::kernels::cpu
