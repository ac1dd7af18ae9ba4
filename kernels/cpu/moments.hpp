// The centred cross-products of one fit after another, for fits that share a design and an anchor.
//
// Sums run forward over the rows from the anchor. A Gram column is computed, or brought up to date,
// only when it is asked for, so the same code serves 4 terms and 20,000. A rolling window's few
// rows before the anchor are added to copies, which leaves the running sums for the next fit.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "kernels/cpu/centred_rows.hpp"

namespace aggcast::kernels::cpu {

struct TargetMoments {
  double mean, squares;
  const double* cross;  ///< With each term.
};

/// Arrays have the design's padded width, and last until the next `select`.
class Moments {
 public:
  /// How many columns `start_columns` computes in the time of one or two.
  static constexpr int kColumnsAtOnce = 4;

  /// Keeps `bands` diagonals of the Gram matrix, and about `cache_bytes` of its columns.
  Moments(const RegressionBatch& batch, const CentredRows& centred, int bands,
          std::int64_t cache_bytes);

  /// Fits must come in order of their last row. Returns false if the rows are the previous fit's.
  bool select(const Regression& fit);

  [[nodiscard]] int size() const { return centred_.size(); }
  [[nodiscard]] int width() const { return centred_.width(); }
  [[nodiscard]] int rows() const { return count_ + static_cast<int>(head_rows_.size()); }
  [[nodiscard]] double mean(int term) const { return centred_.shift()[term] + sums().mean[term]; }
  /// A term's distance from its mean in any row of the data.
  [[nodiscard]] double deviation(int term, int row) const {
    return (centred_.term(term)[row] - centred_.shift()[term]) - sums().mean[term];
  }
  /// Element i is G(i, i + offset).
  [[nodiscard]] const double* band(int offset) const {
    return &sums().bands[std::ptrdiff_t{offset} * width()];
  }
  const double* column(int term) {
    const Column& known = columns_[term];
    return known.selection == selection_ ? known.selected : update_column(term);
  }
  TargetMoments target(const Regression& fit);
  /// The selected fit's rows before the anchor, transformed. Its others lead the centred panel.
  [[nodiscard]] const RowPanel& head() const { return head_; }
  [[nodiscard]] int head_rows() const { return static_cast<int>(head_rows_.size()); }

  /// One element of a column, with the same bits, from the rows alone.
  [[nodiscard]] double product_of_rows(int left, int right) const;

  [[nodiscard]] bool started(int term) const { return columns_[term].running != nullptr; }
  /// Starts several columns in one pass over the rows. This and the next change no bit.
  void start_columns(const std::array<int, kColumnsAtOnce>& terms);
  /// Starts every column, at half the work by symmetry. None may have been started, and none
  /// is if `goes_on` says to stop.
  void start_all_columns(const std::function<bool()>& goes_on = {});

 private:
  struct Sums {
    Buffer mean, bands;
  };
  struct Column {
    double* running = nullptr;
    const double* selected = nullptr;  // with the selected fit's rows before the anchor
    int count = 0, selection = 0;
  };
  struct Target {
    double* cross = nullptr;
    double mean = 0, squares = 0;
    int count = 0;
  };

  [[nodiscard]] const Sums& sums() const { return head_rows_.empty() ? running_ : with_head_; }
  void add_to_bands(const RowPanel& panel, int begin, int end, double* bands) const;
  void advance_to(int count);
  void forget_columns();
  void add_head();
  const double* update_column(int term);
  void start_running(const std::array<int, kColumnsAtOnce>& terms, int begin, int end);
  void add_target_rows(const Regression& fit, std::span<const int> rows, const RowPanel& panel,
                       int first_in_panel, Target& sums, double* cross);

  const RegressionBatch& batch_;
  const CentredRows& centred_;
  int band_count_;
  std::size_t cache_bytes_;

  int count_ = 0;  // rows from the anchor on
  int first_ = -1, last_ = -1, selection_ = 0;
  Sums running_, with_head_;
  std::vector<int> head_rows_;
  RowPanel head_;
  std::vector<Column> columns_;
  std::map<std::pair<int, int>, Target> targets_;  // by column and lead
  ColumnArena column_store_, target_store_, copies_;
  std::vector<double> weights_;
};

}  // namespace aggcast::kernels::cpu
