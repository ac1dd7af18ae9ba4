#include "host/studies/weight_predictors.hpp"

#include <numeric>

#include "host/core/numbers.hpp"
#include "kernels/api/systems.hpp"

namespace aggcast::bruggemann {
namespace {

constexpr int kSteps = kHorizons.back();

// Every model of every sample, under both criteria.
class Fits {
 public:
  // A sample's models, which an AR for each component and then for each weight follow.
  enum Model : std::uint8_t { aggregate, with_components, components, weights, first_part };

  Fits(const Compute& compute, const Samples& samples, Task& task)
      : parts_(samples.parts()), columns_(samples.matrix().columns) {
    std::iota(columns_.begin(), columns_.end(), 0);
    const int last = samples.length() - 1;
    for (int sample = 0; sample < samples.size(); ++sample) {
      const int a = samples.first_column(sample), y = a + 1, w = y + parts_;
      add(a, 1, last);
      add(a, 1 + parts_, last);
      add(y, parts_, last);
      add(w, parts_ - 1, last + 1);
      for (int k = 0; k < parts_; ++k) add(y + k, 1, last);
      for (int k = 0; k < parts_; ++k) add(w + k, 1, last + 1);
    }
    std::size_t cells = 0;
    for (const kernels::VarSystem& system : systems_) cells += kSteps * system.window.size;
    forecasts_.assign(cells, kMissing);
    double* next = forecasts_.data();
    for (const kernels::VarSystem& system : systems_) {
      fits_.push_back({{next}});
      next += kSteps * system.window.size;
    }
    compute.cpu().run(&kernels::Backend::var,
                      kernels::VarBatch{samples.matrix(), systems_.data(), count(systems_),
                                        task.monitor(count(systems_))},
                      kernels::VarResult{fits_.data()});
  }

  // `step` counts from the model's own last date.
  [[nodiscard]] double forecast(int sample, int model, int criterion, int step,
                                int series = 0) const {
    const int index = sample * fits_per_sample(parts_) + model * count(kCriteria) + criterion;
    return fits_[index].paths.forecasts[(step - 1) * systems_[index].window.size + series];
  }

 private:
  void add(int column, int size, int last) {
    for (const kernels::VarOrder order : {kernels::VarOrder::aic, kernels::VarOrder::bic}) {
      systems_.push_back(
          {.window = {.columns = &columns_[column], .size = size, .last = last, .steps = kSteps},
           .order = order,
           .lags = kMostLags});
    }
  }

  int parts_;
  std::vector<int> columns_;
  std::vector<kernels::VarSystem> systems_;
  std::vector<kernels::VarFit> fits_;
  std::vector<double> forecasts_;
};

// By predictor.
std::array<double, kPredictors.size()> errors_of(const Samples& samples, const Fits& fits,
                                                 int sample, int horizon, int criterion) {
  const kernels::Matrix data = samples.matrix();
  const auto actual = [&](int column) {
    return data.data[(samples.first_column(sample) + column) * data.stride + samples.length() - 1 +
                     horizon];
  };
  const auto forecast = [&](int model, int step, int series = 0) {
    return fits.forecast(sample, model, criterion, step, series);
  };
  const int parts = samples.parts();
  double jointly = 0, singly = 0, left = 1;
  for (int k = 0; k < parts; ++k) {
    double joint_weight = actual(1 + parts + k), single_weight = joint_weight;
    if (horizon > 1) {
      joint_weight = k + 1 < parts ? forecast(Fits::weights, horizon - 1, k) : left;
      single_weight = forecast(Fits::first_part + parts + k, horizon - 1);
    }
    left -= joint_weight;
    jointly += joint_weight * forecast(Fits::components, horizon, k);
    singly += single_weight * forecast(Fits::first_part + k, horizon);
  }
  return {actual(0) - forecast(Fits::aggregate, horizon),
          actual(0) - forecast(Fits::with_components, horizon), actual(0) - jointly,
          actual(0) - singly};
}

}  // namespace

Samples::Samples(int samples, int parts, int length)
    : samples_(samples), parts_(parts), length_(length), values_(first_column(samples) * dates()) {}

kernels::Matrix Samples::matrix() const {
  return {values_.data(), dates(), first_column(samples_), dates()};
}

void Samples::complete(int sample) {
  double *y = components(sample), *w = weights(sample), *aggregate = y - dates();
  for (int t = 0; t < dates(); ++t) {
    double left = 1, sum = 0;
    for (int k = 0; k < parts_; ++k) {
      double& weight = w[k * dates() + t];
      if (k + 1 == parts_) weight = left;
      left -= weight;
      sum += weight * y[k * dates() + t];
    }
    aggregate[t] = sum;
  }
}

std::vector<Errors> forecast_errors(const Compute& compute, const Samples& samples, Task& task) {
  const Fits fits(compute, samples, task);
  std::vector<Errors> all(samples.size());
  for (int sample = 0; sample < samples.size(); ++sample) {
    for (int h = 0; h < count(kHorizons); ++h) {
      for (int criterion = 0; criterion < count(kCriteria); ++criterion) {
        const auto errors = errors_of(samples, fits, sample, kHorizons[h], criterion);
        for (int p = 0; p < count(errors); ++p) all[sample][p][h][criterion] = errors[p];
      }
    }
  }
  return all;
}

}  // namespace aggcast::bruggemann
