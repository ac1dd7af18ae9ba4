// Least squares by a QR that runs from one origin to the next, for designs on which sums of
// products would lose too many digits, such as the lags of a trending level.
#pragma once

#include <map>
#include <span>
#include <utility>
#include <vector>

#include "kernels/cpu/centred_rows.hpp"
#include "kernels/cpu/running_qr.hpp"

namespace aggcast::kernels::cpu {

class RunningFits {
 public:
  RunningFits(const RegressionBatch& batch, const CentredRows& centred)
      : batch_(batch), centred_(centred) {}

  /// Fits must come in order of their last row, and have full rank. `nested_rss[j]` is that of the
  /// first j terms.
  void solve(const Regression& fit, std::span<double> coefficients, std::span<double> nested_rss) {
    const int terms = centred_.size();
    fitted_.finish_from(advanced_to(fit));
    list_rows(batch_, fit, fit.first, fit.anchor - 1, head_rows_);
    for (const int row : head_rows_) add_row(fitted_, fit, row);
    fitted_.finish();

    double rss = 0;
    for (int term = terms; term >= 0; --term) {
      const double* row = fitted_.row(term + 1) + 1;  // past the intercept
      nested_rss[term] = rss += row[terms] * row[terms];
      if (term == terms) continue;
      double left = row[terms];
      for (int later = term + 1; later < terms; ++later) left -= row[later] * coefficients[later];
      coefficients[term] = left / row[term];
    }
  }

 private:
  struct Running {
    RunningQr qr;
    std::size_t rows = 0;
  };

  const RunningQr& advanced_to(const Regression& fit) {
    constexpr std::size_t kMostDoubles = 4'000'000;
    const int columns = centred_.size() + 2;
    // One that is computed again has the same bits.
    if (by_target_.size() * (columns + 16) * (columns + 16) > kMostDoubles) by_target_.clear();
    const auto [found, is_new] = by_target_.try_emplace({fit.target, fit.lead});
    Running& running = found->second;
    if (is_new) running.qr.reset(columns, columns);
    const std::vector<int>& rows = centred_.rows();
    for (; running.rows < rows.size() && rows[running.rows] <= fit.last; ++running.rows) {
      add_row(running.qr, fit, rows[running.rows]);
    }
    return running.qr;
  }

  // The intercept, the terms and the target. Less the anchor's values, a large mean costs no
  // digits.
  void add_row(RunningQr& qr, const Regression& fit, int row) const {
    double* cell = qr.next_row();
    *cell++ = 1;
    for (int term = 0; term < centred_.size(); ++term) {
      *cell++ = centred_.term(term)[row] - centred_.shift()[term];
    }
    const TermValues target = target_of(batch_, fit);
    *cell = target[row] - target[fit.anchor];
  }

  const RegressionBatch& batch_;
  const CentredRows& centred_;
  std::map<std::pair<int, int>, Running> by_target_;  // by column and lead
  RunningQr fitted_;
  std::vector<int> head_rows_;
};

}  // namespace aggcast::kernels::cpu
