// The trace of boosting's hat matrix B, without the n x n matrix.
//
// B = Z A Z', where Z holds the k distinct terms selected so far. A step on the learner b adds
//   R = rate * inverse(G[b, b]) * (E_b - G[b, :] A)
// to A's rows for b, and trace(R G[:, b]) to the trace. That is k * k work for each member.
#pragma once

#include <span>

#include "kernels/cpu/candidates.hpp"

namespace aggcast::kernels::cpu {

class HatTrace {
 public:
  /// `terms` are all that the path selects, in order of entry, each learner's side by side.
  void start(Candidates& candidates, std::span<const int> terms, int largest_learner);

  /// A step on `terms[place .. place + size)`, whose Gram matrix has the inverse `inverse`.
  /// Returns the new trace.
  double step(int place, int size, const double* inverse, double rate);

 private:
  std::ptrdiff_t stride_ = 0;
  int entered_ = 0;
  double trace_ = 0;
  Buffer gram_, weights_, residuals_;  // G, A and the rows of E_b - G[b, :] A
};

}  // namespace aggcast::kernels::cpu
