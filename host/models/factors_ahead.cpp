#include "host/models/factors_ahead.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "host/core/numbers.hpp"
#include "host/data/exclusion.hpp"
#include "host/models/gap_note.hpp"

namespace aggcast {
namespace {

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / count(values);
}

double centred_product(std::span<const double> left, std::span<const double> right) {
  const double left_mean = mean_of(left), right_mean = mean_of(right);
  double sum = 0;
  for (int t = 0; t < count(left); ++t) sum += (left[t] - left_mean) * (right[t] - right_mean);
  return sum;
}

struct WeightedSum {
  double constant;
  std::vector<double> weights;  // by predictor
};

// A principal component is the projection of the standardised predictors on their loadings.
WeightedSum as_weighted_sum(const View& view, const FactorsOf& of, int factor) {
  const Window& window = *of.window;
  const std::size_t rows = rows_kept(window.excluded, of.first, window.origin);
  const std::span scores(of.scores + factor * rows, rows);
  const auto values_of = [&](Column column) {
    return kept_values(view.values(column), window.excluded, of.first, window.origin);
  };
  const double squares = centred_product(scores, scores);
  WeightedSum sum{mean_of(scores)};
  double loading_squares = 0;
  for (const Column column : of.predictors) {
    const auto values = values_of(column);
    const double slope = centred_product(values, scores) / squares;
    loading_squares += slope * sum.weights.emplace_back(slope / centred_product(values, values));
  }
  for (int j = 0; j < count(of.predictors); ++j) {
    sum.weights[j] /= loading_squares;
    sum.constant -= sum.weights[j] * mean_of(values_of(of.predictors[j]));
  }
  return sum;
}

}  // namespace

CompleteWindows::CompleteWindows(const FitBatch& batch, FitSlots& out)
    : windows_(batch.windows.begin(), batch.windows.end()) {
  const View& view = batch.view;
  for (Window& window : windows_) {
    std::vector<Column>& columns =
        predictors_.emplace_back(window.predictors.begin(), window.predictors.end());
    // The first row of those that are left may be an earlier one.
    for (std::size_t dropped = 1; dropped > 0;) {
      const Row first = view.first_common_row(columns, window.first, window.origin);
      dropped = std::erase_if(columns, [&](Column column) {
        if (view.complete_since(column, window.origin) <= first) return false;
        out.notes[kGapNote].insert(view.info(column).name);
        return true;
      });
    }
    window.predictors = columns;
  }
}

void restate_in_predictors(const View& view, const FactorsOf& of, FitSlots& out) {
  const Window& window = *of.window;
  const auto equation = out.equations.find(window.first_slot);
  if (equation == out.equations.end()) return;
  std::vector<WeightedSum> sums;
  sums.reserve(of.factors);
  for (int k = 0; k < of.factors; ++k) sums.push_back(as_weighted_sum(view, of, k));

  // Each step has a term for each factor, in their order.
  std::vector<FittedEquation::Term>& terms = equation->second.terms;
  const std::vector<FittedEquation::Term> in_factors = std::exchange(terms, {});
  for (auto rest = std::span(in_factors); !rest.empty(); rest = rest.subspan(of.factors)) {
    const int lag = rest[0].lag;
    const auto step = std::ranges::lower_bound(window.steps, -lag) - window.steps.begin();
    for (int k = 0; k < of.factors; ++k) {
      out.forecasts[window.first_slot + step] += rest[k].coefficient * sums[k].constant;
    }
    for (int j = 0; j < count(of.predictors); ++j) {
      double coefficient = 0;
      for (int k = 0; k < of.factors; ++k) coefficient += rest[k].coefficient * sums[k].weights[j];
      terms.push_back({view.info(of.predictors[j]).variable, lag, coefficient});
    }
  }
}

}  // namespace aggcast
