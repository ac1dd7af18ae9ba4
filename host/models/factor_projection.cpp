#include "host/models/factor_projection.hpp"

#include <algorithm>

#include "host/core/numbers.hpp"

namespace aggcast {
namespace {

// Weighted least squares by Givens rotations without square roots (Gentleman, 1973).
class SmallRegression {
 public:
  explicit SmallRegression(int terms)
      : terms_(terms), pivots_(terms), triangle_(terms, std::vector<double>(terms + 1)) {}

  // `row` has the terms and then the target.
  void add(std::vector<double> row, double weight = 1) {
    for (int i = 0; i < terms_ && weight > 0; ++i) {
      if (row[i] == 0) continue;
      const double pivot = pivots_[i] + weight * row[i] * row[i];
      const double kept = pivots_[i] / pivot, added = weight * row[i] / pivot;
      for (int j = i + 1; j <= terms_; ++j) {
        const double cell = row[j];
        row[j] -= row[i] * triangle_[i][j];
        triangle_[i][j] = kept * triangle_[i][j] + added * cell;
      }
      pivots_[i] = pivot;
      weight *= kept;
    }
    rss_ += weight * row.back() * row.back();
  }

  [[nodiscard]] std::vector<double> coefficients() const {
    std::vector<double> found(terms_);
    for (int i = terms_ - 1; i >= 0; --i) {
      found[i] = triangle_[i].back();
      for (int j = i + 1; j < terms_; ++j) found[i] -= triangle_[i][j] * found[j];
    }
    return found;
  }
  [[nodiscard]] double rss() const { return rss_; }

 private:
  int terms_;
  std::vector<double> pivots_;
  std::vector<std::vector<double>> triangle_;
  double rss_ = 0;
};

struct Loadings {
  Column column;
  std::vector<double> slopes;
  double intercept, weight;
};

std::optional<Loadings> loadings_of(const View& view, const Window& window, Row first,
                                    Column column, SeriesWeight weight,
                                    std::span<const double> scores) {
  constexpr double kLeastNoise = 1e-4;
  const std::vector<double> values =
      blanked(view.values(column), window.excluded, first, window.origin);
  const int factors = count(scores) / count(values);
  SmallRegression on_scores(factors + 1), on_mean(1);
  int rows = 0;
  for (int t = 0; t < count(values); ++t) {
    if (is_missing(values[t])) continue;
    std::vector<double> row = {1};
    for (int k = 0; k < factors; ++k) row.push_back(scores[k * values.size() + t]);
    row.push_back(values[t]);
    on_scores.add(std::move(row));
    on_mean.add({1, values[t]});
    ++rows;
  }
  if (rows <= factors || !(on_mean.rss() > 0)) return std::nullopt;
  const double squares = weight == SeriesWeight::by_variance
                             ? on_mean.rss()
                             : std::max(on_scores.rss(), kLeastNoise * on_mean.rss());
  const std::vector<double> fitted = on_scores.coefficients();
  return Loadings{column, {fitted.begin() + 1, fitted.end()}, fitted[0], rows / squares};
}

}  // namespace

EstimationMatrix::EstimationMatrix(const View& view, Excluded excluded, bool cuts)
    : rows_(cuts ? rows_kept(excluded, 0, view.rows() - 1) : view.rows()),
      columns_(static_cast<int>(view.matrix().columns)) {
  for (Column column = 0; column < columns_; ++column) {
    const std::vector<double> values =
        (cuts ? kept_values : blanked)(view.values(column), excluded, 0, view.rows() - 1);
    values_.insert(values_.end(), values.begin(), values.end());
  }
}

std::vector<double> with_excluded_rows(const Window& window, Row first, int factors,
                                       const double* kept) {
  std::vector<double> scores;
  for (int k = 0; k < factors; ++k) {
    for (Row row = first; row <= window.origin; ++row) {
      scores.push_back(touches(window.excluded, row, row) ? 0 : *kept++);
    }
  }
  return scores;
}

void project_excluded(const View& view, const Window& window, Row first,
                      std::span<const Column> columns, int lags, SeriesWeight weight,
                      std::span<double> scores) {
  const Row oldest = std::max(window.origin - lags + 1, first);
  if (!touches(window.excluded, oldest, window.origin)) return;
  std::vector<Loadings> all;
  for (const Column column : columns) {
    if (auto loadings = loadings_of(view, window, first, column, weight, scores)) {
      all.push_back(*std::move(loadings));
    }
  }
  const int rows = window.origin - first + 1, factors = count(scores) / rows;
  for (Row row = oldest; row <= window.origin; ++row) {
    if (!touches(window.excluded, row, row)) continue;
    SmallRegression across(factors);
    int observed = 0;
    for (const Loadings& loadings : all) {
      std::vector<double> cells = loadings.slopes;
      cells.push_back(view.values(loadings.column)[row] - loadings.intercept);
      if (is_missing(cells.back())) continue;
      across.add(std::move(cells), loadings.weight);
      ++observed;
    }
    if (observed < factors) continue;
    const std::vector<double> projected = across.coefficients();
    for (int k = 0; k < factors; ++k) scores[k * rows + row - first] = projected[k];
  }
}

}  // namespace aggcast
