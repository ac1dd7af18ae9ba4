// Factors that are estimated without the excluded rows, and then read off the data in those.
#pragma once

#include <span>
#include <vector>

#include "host/data/exclusion.hpp"
#include "host/models/model.hpp"

namespace aggcast {

/// A view's matrix on the host without the excluded rows, which are missing or else cut out.
class EstimationMatrix {
 public:
  EstimationMatrix(const View& view, Excluded excluded, bool cuts);

  [[nodiscard]] kernels::Matrix matrix() const { return {values_.data(), rows_, columns_, rows_}; }

 private:
  int rows_, columns_;
  std::vector<double> values_;
};

/// Scores from row `first` to the window's origin, from those of the rows that are kept. The others
/// are 0.
std::vector<double> with_excluded_rows(const Window& window, Row first, int factors,
                                       const double* kept);

/// What a series' misfit counts against: its variance, as in principal components, or its noise.
enum class SeriesWeight : std::uint8_t { by_variance, by_noise };

/// Sets the scores of the excluded rows among the window's last `lags`, by least squares of the
/// series there on their loadings. Those are the slopes on the scores of the rows that are kept.
/// `scores` holds the factors one after another, each from row `first` to the origin.
void project_excluded(const View& view, const Window& window, Row first,
                      std::span<const Column> columns, int lags, SeriesWeight weight,
                      std::span<double> scores);

}  // namespace aggcast
