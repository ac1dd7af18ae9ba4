#include "kernels/cpu/gets_diagnostics.hpp"

#include <numbers>

#include "kernels/cpu/f_test.hpp"
#include "kernels/math/thresholds.hpp"

namespace aggcast::kernels::cpu {
namespace {

constexpr int kLeastDf = 10;

double log_p_if_testable(double ratio, int restrictions, int df) {
  if (restrictions < 1 || df < kLeastDf) return NAN;
  return log_p_of_f(std::max(ratio, kExactFitShare), restrictions, df);
}

// Tests the columns from `first` on, in the regression of `values`.
double log_p_of_columns(GrowingQr& qr, int first, const double* values) {
  const double rss = qr.project(values);
  double restricted = rss, total = rss;
  for (int j = 0; j < qr.size(); ++j) {
    const double gain = qr.coordinates()[j] * qr.coordinates()[j];
    total += gain;
    if (j >= first) restricted += gain;
  }
  if (is_exact_fit(restricted, total)) return NAN;
  return log_p_if_testable(rss / restricted, qr.size() - first, qr.df());
}

}  // namespace

void GetsDiagnostics::start(std::span<const int> general) {
  const int rows = columns_.rows();
  model_.start(rows);
  variance_.start(rows);
  // The small term keeps a product such as 0.7 * 90 from rounding down.
  early_.start(std::max(static_cast<int>(settings_.chow_share * rows + 1e-9), 1));
  lagged_.assign(2 * rows + kLanes, 0);
  squared_.assign(rows + kLanes, 0);
  scratch_.reserve(rows);

  log_levels_.fill(-HUGE_VAL);
  passes(general);
  // A test that fails by chance holds false regressors back. So the tests share the level, and a
  // reduction must be clearly worse than the general model.
  const double log_level = std::log(settings_.diagnostic_level / kDiagnostics);
  for (int test = 0; test < kDiagnostics; ++test) {
    log_levels_[test] = std::fmin(log_level, log_ps_[test] - std::numbers::ln10);
  }
}

bool GetsDiagnostics::passes(std::span<const int> members) {
  rss_ = columns_.decompose(members, model_).update_target(columns_.target());
  log_ps_.fill(NAN);
  if (settings_.diagnostic_level == 0 || rss_ <= kExactFitShare) return true;
  set_residuals();
  for (auto test = order_.begin(); test != order_.end(); ++test) {
    log_ps_[*test] = log_p(static_cast<Diagnostic>(*test), members);
    if (!(log_ps_[*test] < log_levels_[*test])) continue;
    std::rotate(order_.begin(), test, test + 1);
    return false;
  }
  return true;
}

PValues GetsDiagnostics::p_values() const {
  PValues values{};
  std::ranges::transform(log_ps_, values.begin(), [](double log_p) { return std::exp(log_p); });
  return values;
}

void GetsDiagnostics::set_residuals() {
  const int rows = columns_.rows();
  for (int i = 0; i < rows; i += kLanes) {
    const Lanes residuals = load(model_.target_residual() + i);
    store(&lagged_[rows + i], residuals);
    store(&squared_[i], residuals * residuals);
  }
}

double GetsDiagnostics::log_p(Diagnostic diagnostic, std::span<const int> members) {
  switch (diagnostic) {
    case Diagnostic::normality: return normality();
    case Diagnostic::arch: return arch();
    case Diagnostic::autocorrelation: return autocorrelation();
    case Diagnostic::stability: return stability(members);
    case Diagnostic::heteroskedasticity: return heteroskedasticity(members);
  }
  return NAN;
}

// Jarque and Bera's statistic. The tail of chi-square(2) is exp(-x / 2).
double GetsDiagnostics::normality() const {
  const int rows = columns_.rows();
  const double variance = rss_ / rows;
  const double third = dot(squared_.data(), residuals(), rows) / rows;
  const double excess =
      dot(squared_.data(), squared_.data(), rows) / rows / variance / variance - 3;
  return -rows * (third * third / (variance * variance * variance) + excess * excess / 4) / 12;
}

double GetsDiagnostics::arch() {
  const int lags = settings_.arch_lags, rows = columns_.rows() - lags;
  if (lags == 0 || rows <= kLeastDf) return NAN;
  arch_.start(rows);
  for (int lag = 1; lag <= lags; ++lag) arch_.add(&squared_[lags - lag]);
  return log_p_of_columns(arch_, 1, &squared_[lags]);
}

double GetsDiagnostics::autocorrelation() {
  const int size = model_.size(), lags = std::min(settings_.ar_lags, columns_.rows());
  for (int lag = 1; lag <= lags; ++lag) model_.add(residuals() - lag);
  return log_p_of_columns(model_, size, residuals());
}

double GetsDiagnostics::stability(std::span<const int> members) {
  const int df = columns_.rows() - model_.size_after(static_cast<int>(members.size()));
  const double early_rss = columns_.decompose(members, early_).update_target(columns_.target());
  return log_p_if_testable(early_rss / rss_, df - early_.df(), early_.df());
}

double GetsDiagnostics::heteroskedasticity(std::span<const int> members) {
  variance_.follow(members, [&](int member) {
    if (columns_.is_dummy(member)) return;
    const double* values = columns_[member];
    for (int i = 0; i < columns_.rows(); ++i) scratch_[i] = values[i] * values[i];
    variance_.add(values);
    variance_.add(scratch_.data());
  });
  return log_p_of_columns(variance_, 1, squared_.data());
}

}  // namespace aggcast::kernels::cpu
