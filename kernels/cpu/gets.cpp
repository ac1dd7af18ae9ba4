// Searches each fit on its own copy of the rows, and estimates the winner by QR.
#include "kernels/cpu/gets.hpp"

#include "kernels/cpu/gets_search.hpp"
#include "kernels/math/guarded.hpp"

namespace aggcast::kernels::cpu {
namespace {

class Solver {
 public:
  Solver(const GetsBatch& batch, const GetsResult& result)
      : batch_(batch.regressions),
        result_(result),
        search_(batch.settings, columns_, batch.regressions.monitor) {}

  void fit(std::int64_t index) {
    const Regression& fit = batch_.fits[index];
    columns_.read(batch_, fit);
    GetsFit& summary = result_.fits[index];
    write(index, fit, search_.run(batch_.designs[fit.design].kept, summary));
    const double length = columns_.target_units().length;
    summary.criterion =
        length > 0 ? summary.criterion + 2 * columns_.rows() * std::log(length) : NAN;
  }

 private:
  void write(std::int64_t index, const Regression& fit, const Members& members) {
    const Equations& out = result_.equations;
    const GetsColumns::Units& target = columns_.target_units();
    qr_.start(columns_.rows());
    out.rss[index] =
        columns_.decompose(members, qr_).project(columns_.target()) * target.length * target.length;
    const std::vector<double> slopes = qr_.coefficients();
    double* coefficients = out.coefficients + index * out.coefficient_stride;
    std::fill_n(coefficients, columns_.terms(), 0.0);

    const bool forecasts = fit.forecast_row != kNoForecast;
    double at_zero = 0, at_forecast_row = 0;
    for (int i = 0; i < std::ssize(members); ++i) {
      const int member = members[i];
      const double slope = slopes[i + 1] * target.length;
      if (member >= columns_.terms()) {
        result_.impulses[index * result_.impulse_stride + columns_.row_of(member) - fit.first] =
            slope;
        continue;
      }
      const GetsColumns::Units& units = columns_.units(member);
      coefficients[member] = slope / units.length;
      at_zero -= coefficients[member] * (units.shift + units.offset);
      if (!forecasts) continue;
      const double value = TermValues(batch_.data, terms_of(batch_, fit)[member])[fit.forecast_row];
      at_forecast_row += coefficients[member] * ((value - units.shift) - units.offset);
    }
    const double at_means = target.shift + (target.offset + slopes[0] * target.length);
    out.intercept[index] = at_means + at_zero;
    out.forecast[index] = forecasts ? at_means + at_forecast_row : NAN;
  }

  const RegressionBatch& batch_;
  const GetsResult& result_;
  GetsColumns columns_;
  GetsSearch search_;
  GrowingQr qr_;
};

}  // namespace

void gets(const Device& device, const GetsBatch& batch, const GetsResult& result) {
  // A solver learns its critical values as it goes, so each takes fits until none is left.
  const std::int64_t fits = batch.regressions.fit_count;
  std::atomic<std::int64_t> taken = 0;
  for_each_task(device, std::min<std::int64_t>(device.workers.count, fits), [&](std::int64_t) {
    Solver solver(batch, result);
    for (std::int64_t index = taken++; index < fits; index = taken++) {
      solver.fit(index);
      if (!batch.regressions.monitor.finished(1)) throw Cancelled();
    }
  });
}

}  // namespace aggcast::kernels::cpu
