// A VAR by least squares. One triangle of [intercepts, lag 1, ..., lag P, targets] holds the
// residual covariance of every order up to P, and an expanding window only adds rows to it.
#include <cmath>
#include <vector>

#include "kernels/cpu/running_qr.hpp"
#include "kernels/cpu/systems.hpp"
#include "kernels/math/guarded.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels::cpu {
namespace {

// Which regression of a window. Values are taken as distances from those in one row, so that large
// means cost no digits.
struct Layout {
  [[nodiscard]] int terms(int order) const {
    return seasons + order * static_cast<int>(regressors.size());
  }
  friend bool operator==(const Layout&, const Layout&) = default;

  std::vector<const double*> series;
  std::vector<int> regressors;  // positions among the series
  int first = 0, first_target = 0, shift_row = 0;
  int seasons = 1, lead = 1, lags = 0;
};

double penalty_per_coefficient(VarOrder criterion, double rows) {
  if (criterion == VarOrder::aic) return 2;
  return criterion == VarOrder::bic ? std::log(rows) : 2 * std::log(std::log(rows));
}

class Estimator {
 public:
  explicit Estimator(const Matrix& data) : data_(data) {}

  void fit(const VarSystem& system, VarFit& fit) {
    window_ = system.window;
    read_window();
    find_spanned();
    if (fit.spanned != nullptr) std::ranges::copy(spanned_, fit.spanned);
    layout_.first_target = window_.first_target;
    layout_.seasons = window_.seasons;
    layout_.lead = system.lead;
    layout_.lags = longest_order(system);
    fit.lags = layout_.lags;
    fit.rows = window_.rows(fit.lags, system.lead);
    fit.needed_rows = needed_rows(system, fit.lags);
    if (fit.rows < fit.needed_rows) return;

    catch_up(design_, window_, all_);
    pass_over_spanned(all_, layout_.terms(fit.lags));
    if (system.order != VarOrder::fixed) fit.lags = best_order(system.order, fit.rows);
    fit.rows = window_.rows(fit.lags, system.lead);
    solve(fit.lags);
    forecast(fit.lags, fit.paths.forecasts);
    if (fit.paths.residuals != nullptr) write_residuals(fit.lags, fit.paths.residuals);
    if (fit.coefficients != nullptr) write_coefficients(fit.lags, fit.coefficients);
  }

 private:
  struct Running {
    Layout layout;
    RunningQr qr;
    int next_row = 0;
  };

  [[nodiscard]] int size() const { return window_.size; }
  [[nodiscard]] int regressors() const { return static_cast<int>(layout_.regressors.size()); }
  [[nodiscard]] double value(int series, int row) const {
    return layout_.series[series][row] - shifts_[series];
  }

  // The layout becomes that of the series on an intercept, in every complete row.
  void read_window() {
    layout_.series.clear();
    layout_.regressors.clear();
    layout_.first = layout_.first_target = layout_.shift_row = window_.first;
    layout_.seasons = layout_.lead = 1;
    layout_.lags = 0;
    complete_ = window_;
    complete_.first_target = window_.first;
    while (layout_.shift_row < window_.last && !complete_.allows(layout_.shift_row, 0)) {
      ++layout_.shift_row;
    }
    shifts_.clear();
    for (int j = 0; j < size(); ++j) {
      layout_.series.push_back(data_.data + window_.columns[j] * data_.stride);
      shifts_.push_back(layout_.series[j][layout_.shift_row]);
    }
  }

  // `at(series, row)` gives the values. Returns the cell after the terms.
  template <class Values>
  double* set_terms(double* cell, int target, int lags, const Values& at) const {
    *cell++ = 1;
    for (int season = 1; season < layout_.seasons; ++season) {
      *cell++ = target % layout_.seasons == season ? 1 : 0;
    }
    for (int lag = 0; lag < lags; ++lag) {
      for (const int j : layout_.regressors) *cell++ = at(j, target - layout_.lead - lag);
    }
    return cell;
  }

  void set_row(double* cells, int target, int lags) const {
    cells = set_terms(cells, target, lags, [this](int j, int row) { return value(j, row); });
    for (int j = 0; j < size(); ++j) cells[j] = value(j, target);
  }

  // Leaves the layout's triangle in `finished`.
  void catch_up(Running& running, const SystemWindow& window, RunningQr& finished) const {
    if (running.layout != layout_ || running.next_row > window.last + 1) {
      running.layout = layout_;
      const int columns = layout_.terms(layout_.lags) + size();
      running.qr.reset(columns, columns);
      running.next_row = window.first;
    }
    for (; running.next_row <= window.last; ++running.next_row) {
      if (!window.allows(running.next_row, layout_.lags, layout_.lead)) continue;
      set_row(running.qr.next_row(), running.next_row, layout_.lags);
    }
    finished.finish_from(running.qr);
  }

  static double pivot_squares(const RunningQr& qr, int j) { return qr.row(j)[j] * qr.row(j)[j]; }

  // Whether column j of `qr`, which holds a series, varies by round-off alone.
  [[nodiscard]] bool is_flat(const RunningQr& qr, int j, double squares, int series) const {
    const double* first = qr.row(0);
    return is_constant(squares, shifts_[series] + first[j] / first[0], first[0] * first[0]);
  }

  void find_spanned() {
    catch_up(plain_, complete_, finished_plain_);
    spanned_.assign(size(), 0);
    for (int j = 0; j < size(); ++j) {
      const double squares = finished_plain_.squares(1 + j, 1);
      if (is_flat(finished_plain_, 1 + j, squares, j) ||
          is_spanned(pivot_squares(finished_plain_, 1 + j), squares)) {
        spanned_[j] = 1;
        finished_plain_.pass_over(1 + j);
      } else {
        layout_.regressors.push_back(j);
      }
    }
  }

  void pass_over_spanned(RunningQr& qr, int terms) {
    squares_.assign(terms, 0);
    for (int i = 1; i < terms; ++i) {
      for (int j = i; j < terms; ++j) squares_[j] += qr.row(i)[j] * qr.row(i)[j];
    }
    for (int j = 1; j < terms; ++j) {
      const int lagged = j - layout_.seasons;
      const bool flat =
          lagged < 0 ? squares_[j] < 0.25  // a dummy that varies has 1/2 or more
                     : is_flat(qr, j, squares_[j], layout_.regressors[lagged % regressors()]);
      if (flat || is_spanned(pivot_squares(qr, j), squares_[j])) qr.pass_over(j);
    }
  }

  // A criterion needs a residual covariance of full rank.
  [[nodiscard]] int needed_rows(const VarSystem& system, int order) const {
    return layout_.terms(order) + (system.order == VarOrder::fixed ? 1 : std::max(regressors(), 1));
  }

  [[nodiscard]] int longest_order(const VarSystem& system) const {
    int order = system.lags;
    while (system.order != VarOrder::fixed && order > 1 &&
           window_.rows(order, system.lead) <
               std::max(needed_rows(system, order),
                        system.rows_per_coefficient * layout_.terms(order))) {
      --order;
    }
    return order;
  }

  // Up to a constant. An exact fit counts at a floor, so that the smallest such order wins.
  double log_determinant() {
    trial_.finish_from(errors_);
    double sum = 0;
    for (int j = 0; j < regressors(); ++j) {
      const double left = pivot_squares(trial_, j);
      if (is_exact_fit(left, squares_[j]) || squares_[j] == 0) {
        trial_.pass_over(j);
        sum += std::log(kExactFitShare);
      } else {
        sum += std::log(left / squares_[j]);
      }
    }
    return sum;
  }

  // From the longest order down, each lag's rows go back into the errors.
  int best_order(VarOrder criterion, int rows) {
    const int targets = layout_.terms(layout_.lags), count = regressors();
    if (count == 0) return 0;
    squares_.clear();
    for (const int j : layout_.regressors) {
      const double squares = all_.squares(targets + j, 1);
      squares_.push_back(is_flat(all_, targets + j, squares, j) ? 0 : squares);
    }
    errors_.reset(count, count);
    const double penalty = penalty_per_coefficient(criterion, rows) * count * count;
    int best = 0, end = targets + size();
    double lowest = HUGE_VAL;
    for (int order = layout_.lags; order >= 0; --order) {
      for (int i = layout_.terms(order); i < end; ++i) {
        double* cell = errors_.next_row();
        for (const int j : layout_.regressors) {
          *cell++ = targets + j < i ? 0 : all_.row(i)[targets + j];
        }
      }
      errors_.finish();
      end = layout_.terms(order);
      const double score = rows * log_determinant() + penalty * order;
      if (score > lowest) continue;
      lowest = score;
      best = order;
    }
    return best;
  }

  [[nodiscard]] double* slopes(int term) const { return &slopes_[std::ptrdiff_t{term} * width()]; }
  [[nodiscard]] int width() const { return round_up(size(), kLanes); }

  // A shorter order also has the rows that the longest took as lags.
  void solve(int order) {
    const int terms = layout_.terms(order), targets = layout_.terms(layout_.lags);
    const RunningQr& qr = order == layout_.lags ? all_ : chosen_;
    if (order < layout_.lags) {
      chosen_.reset(terms, terms + size());
      for (int i = 0; i < terms; ++i) {
        std::copy(all_.row(i) + i, all_.row(i) + terms, chosen_.row(i) + i);
        std::copy_n(all_.row(i) + targets, size(), chosen_.row(i) + terms);
      }
      const int last = window_.gap_count > 0
                           ? window_.last
                           : window_.last - window_.rows(layout_.lags, layout_.lead);
      for (int row = window_.first; row <= last; ++row) {
        if (window_.allows(row, order, layout_.lead) &&
            !window_.allows(row, layout_.lags, layout_.lead)) {
          set_row(chosen_.next_row(), row, order);
        }
      }
      chosen_.finish();
      pass_over_spanned(chosen_, terms);
    }
    slopes_.reserve((terms + 1) * width());
    for (int i = terms - 1; i >= 0; --i) {
      const double* row = qr.row(i);
      for (int j = 0; j < size(); j += kLanes) {
        Lanes left = load(row + terms + j);
        for (int later = terms - 1; later > i; --later) {
          left = multiply_add(broadcast(-row[later]), load(slopes(later) + j), left);
        }
        store(slopes(i) + j, row[i] != 0 ? left / row[i] : Lanes{});
      }
    }
  }

  // Every equation's value at the terms in `cells_`.
  [[nodiscard]] const double* evaluate(int order) const {
    const int terms = layout_.terms(order);
    for (int j = 0; j < size(); j += kLanes) {
      Lanes sum{};
      for (int i = 0; i < terms; ++i)
        sum = multiply_add(broadcast(cells_[i]), load(slopes(i) + j), sum);
      store(slopes(terms) + j, sum);
    }
    return slopes(terms);
  }

  void forecast(int order, double* forecasts) {
    cells_.resize(layout_.terms(order) + size());
    const auto at = [&](int j, int row) {
      return row <= window_.last ? value(j, row) : forecasts[(row - window_.last - 1) * size() + j];
    };
    for (int step = 0; step < window_.steps; ++step) {
      set_terms(cells_.data(), window_.last + layout_.lead + step, order, at);
      std::copy_n(evaluate(order), size(), forecasts + step * size());
    }
    for (int step = 0; step < window_.steps; ++step) {
      for (int j = 0; j < size(); ++j) forecasts[step * size() + j] += shifts_[j];
    }
  }

  void write_residuals(int order, double* residuals) {
    for (int row = window_.first; row <= window_.last; ++row) {
      if (!window_.allows(row, order, layout_.lead)) continue;
      set_row(cells_.data(), row, order);
      const double* fitted = evaluate(order);
      for (int j = 0; j < size(); ++j) {
        residuals[j * window_.dates() + row - window_.first] = value(j, row) - fitted[j];
      }
    }
  }

  void write_coefficients(int order, double* out) const {
    std::fill_n(out, (1 + order * size()) * size(), 0.0);
    for (int j = 0; j < size(); ++j) {
      out[j] = shifts_[j] + slopes(0)[j];
      for (int lag = 0, term = 1; lag < order; ++lag) {
        for (const int series : layout_.regressors) {
          const double slope = slopes(term++)[j];
          out[(1 + lag * size() + series) * size() + j] = slope;
          out[j] -= slope * shifts_[series];
        }
      }
    }
  }

  const Matrix& data_;
  SystemWindow window_, complete_;
  Layout layout_;
  std::vector<double> shifts_, squares_, cells_;
  std::vector<std::uint8_t> spanned_;
  Running plain_, design_;
  RunningQr finished_plain_, all_, chosen_, errors_, trial_;
  Buffer slopes_;
};

}  // namespace

void var(const Device& device, const VarBatch& batch, const VarResult& result) {
  // Each share of the systems starts its triangles afresh, so there are few.
  constexpr std::int64_t kSystemsPerReport = 16;
  const std::int64_t shares = std::min<std::int64_t>(2 * device.workers.count - 1, batch.count);
  for_each_task(device, shares, [&](std::int64_t share) {
    Estimator estimator(batch.data);
    const std::int64_t end = batch.count * (share + 1) / shares;
    for (std::int64_t next = batch.count * share / shares; next < end;) {
      const std::int64_t some = std::min(kSystemsPerReport, end - next);
      for (std::int64_t i = 0; i < some; ++i, ++next) {
        estimator.fit(batch.systems[next], result.fits[next]);
      }
      if (!batch.monitor.finished(some)) throw Cancelled();
    }
  });
}

}  // namespace aggcast::kernels::cpu
