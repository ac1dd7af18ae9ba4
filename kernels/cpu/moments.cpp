#include "kernels/cpu/moments.hpp"

#include <algorithm>

namespace aggcast::kernels::cpu {

Moments::Moments(const RegressionBatch& batch, const CentredRows& centred, int bands,
                 std::int64_t cache_bytes)
    : batch_(batch),
      centred_(centred),
      band_count_(bands),
      cache_bytes_(cache_bytes),
      columns_(centred.size()),
      column_store_(centred.width()),
      target_store_(centred.width()),
      copies_(centred.width()) {
  for (Sums* sums : {&running_, &with_head_}) {
    sums->mean.assign(width(), 0);
    sums->bands.assign(static_cast<std::size_t>(bands) * width(), 0);
  }
}

bool Moments::select(const Regression& fit) {
  // Between fits no column is in use, and one that is computed again has the same bits.
  const bool full = column_store_.bytes() > cache_bytes_;
  if (full) forget_columns();
  if (!full && fit.first == first_ && fit.last == last_) return false;
  first_ = fit.first;
  last_ = fit.last;
  ++selection_;
  copies_.clear();

  const std::vector<int>& rows = centred_.rows();
  advance_to(static_cast<int>(std::ranges::upper_bound(rows, fit.last) - rows.begin()));
  list_rows(batch_, fit, fit.first, fit.anchor - 1, head_rows_);
  if (!head_rows_.empty()) add_head();
  return true;
}

void Moments::forget_columns() {
  column_store_.clear();
  std::ranges::fill(columns_, Column{});
}

void Moments::add_to_bands(const RowPanel& panel, int begin, int end, double* bands) const {
  for (int tile = 0; tile < size(); tile += kTile) {
    for (int row = begin; row < end; ++row) {
      const double* cells = panel.at(row, tile);
      for (int j = 0; j < kTile; j += kLanes) {
        const Lanes values = load(cells + j);
        store(bands + tile + j, multiply_add(values, values, load(bands + tile + j)));
      }
    }
  }
  for (int offset = 1; offset < band_count_; ++offset) {
    double* band = bands + std::ptrdiff_t{offset} * width();
    for (int row = begin; row < end; ++row) {
      for (int j = 0; j + offset < size(); ++j) {
        band[j] += *panel.at(row, j) * *panel.at(row, j + offset);
      }
    }
  }
}

void Moments::advance_to(int count) {
  const int begin = std::max(count_, 1);  // the anchor's own row is all zeros
  weights_.clear();
  for (int row = begin; row < count; ++row) {
    weights_.push_back(centred_.step(row).share / centred_.step(row).shrink);
  }
  if (begin < count) {
    double* mean = running_.mean.data();
    add_rows<1>(centred_.panel(), begin, count, width(), {{{mean, mean, weights_.data(), 1}}});
    add_to_bands(centred_.panel(), begin, count, running_.bands.data());
  }
  count_ = count;
}

void Moments::add_head() {
  std::copy_n(running_.mean.data(), width(), with_head_.mean.data());
  std::copy_n(running_.bands.data(), std::ptrdiff_t{band_count_} * width(),
              with_head_.bands.data());
  centred_.transform(head_rows_, count_, with_head_.mean.data(), head_);
  add_to_bands(head_, 0, rows() - count_, with_head_.bands.data());
}

const double* Moments::update_column(int term) {
  Column& column = columns_[term];
  const double* before = column.running;
  if (before == nullptr) column.running = column_store_.take();
  if (column.count < count_) {
    const RowPanel& panel = centred_.panel();
    add_rows<1>(panel, column.count, count_, width(),
                {{{column.running, before, panel.at(column.count, term), kTile}}});
    column.count = count_;
  }
  column.selected = column.running;
  if (!head_rows_.empty()) {
    double* copy = copies_.take();
    add_rows<1>(head_, 0, rows() - count_, width(),
                {{{copy, column.running, head_.at(0, term), kTile}}});
    column.selected = copy;
  }
  column.selection = selection_;
  return column.selected;
}

double Moments::product_of_rows(int left, int right) const {
  Lanes sum{};
  const auto add = [&](const RowPanel& panel, int count) {
    for (int row = 0; row < count; ++row) {
      sum = multiply_add(broadcast(*panel.at(row, left)), broadcast(*panel.at(row, right)), sum);
    }
  };
  add(centred_.panel(), count_);
  add(head_, rows() - count_);
  return sum[0];
}

void Moments::start_running(const std::array<int, kColumnsAtOnce>& terms, int begin, int end) {
  std::array<WeightedSum, kColumnsAtOnce> sums{};
  for (int i = 0; i < kColumnsAtOnce; ++i) {
    Column& column = columns_[terms[i]];
    if (column.running == nullptr) column.running = column_store_.take();
    column.count = count_;
    sums[i] = {column.running, nullptr, centred_.panel().at(0, terms[i]), kTile};
  }
  add_rows<kColumnsAtOnce>(centred_.panel(), 0, count_, end, sums, begin);
}

void Moments::start_columns(const std::array<int, kColumnsAtOnce>& terms) {
  start_running(terms, 0, width());
}

// A tile of the rows stays in the cache while every column below it passes.
void Moments::start_all_columns(const std::function<bool()>& goes_on) {
  column_store_.reserve(size());
  for (int tile = 0; tile < size(); tile += kTile) {
    if (goes_on && tile > 0 && !goes_on()) return forget_columns();
    for (int first = tile; first < size(); first += kColumnsAtOnce) {
      std::array<int, kColumnsAtOnce> terms{};
      for (int i = 0; i < kColumnsAtOnce; ++i) terms[i] = std::min(first + i, size() - 1);
      start_running(terms, tile, std::min(tile + kTile, terms.back() + 1));
    }
    for (int j = tile; j < std::min(tile + kTile, size()); ++j) {
      double* column = columns_[j].running;
      for (int i = j + 1; i < size(); ++i) column[i] = columns_[i].running[j];
      std::fill(column + size(), column + width(), 0.0);
    }
  }
}

void Moments::add_target_rows(const Regression& fit, std::span<const int> rows,
                              const RowPanel& panel, int first_in_panel, Target& sums,
                              double* cross) {
  const TermValues values = target_of(batch_, fit);
  const double shift = values[fit.anchor];
  weights_.clear();
  for (const int row : rows) {
    const double centred = centred_.step(sums.count++)(values[row] - shift, sums.mean);
    sums.squares += centred * centred;
    weights_.push_back(centred);
  }
  add_rows<1>(panel, first_in_panel, first_in_panel + static_cast<int>(rows.size()), width(),
              {{{cross, sums.cross, weights_.data(), 1}}});
  sums.cross = cross;
}

TargetMoments Moments::target(const Regression& fit) {
  Target& running = targets_[{fit.target, fit.lead}];
  if (running.count < count_) {
    const auto rows = std::span(centred_.rows()).subspan(running.count, count_ - running.count);
    add_target_rows(fit, rows, centred_.panel(), running.count, running,
                    running.cross != nullptr ? running.cross : target_store_.take());
  }
  Target sums = running;
  if (!head_rows_.empty()) add_target_rows(fit, head_rows_, head_, 0, sums, copies_.take());
  return {target_of(batch_, fit)[fit.anchor] + sums.mean, sums.squares, sums.cross};
}

}  // namespace aggcast::kernels::cpu
