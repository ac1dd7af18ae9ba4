#include "host/models/convergence.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numbers>
#include <numeric>

#include "host/core/numbers.hpp"

namespace aggcast {
namespace {

constexpr std::size_t kDirectLags = 24;

// By Newton's method, which cannot overshoot from a start between the answer and 0.
double normal_quantile_below(double start, double probability) {
  for (double x = start;;) {
    const double density = std::exp(-x * x / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
    const double step = (std::erfc(-x / std::numbers::sqrt2) / 2 - probability) / density;
    x -= step;
    if (std::abs(step) < 1e-7) return x;
  }
}

}  // namespace

ConvergenceTest::ConvergenceTest(int chains, int draws)
    : halves_(std::size_t{2} * chains), length_(draws / 2), draws_(draws) {
  if (length_ < 2) return;
  const std::size_t size = halves_ * length_;
  scores_.resize(2 * size - 1);
  for (std::size_t twice = size - 1; twice-- > 0;) {
    const double probability = (twice / 2.0 + 0.625) / (size + 0.25);
    scores_[twice] = normal_quantile_below(scores_[twice + 1], probability);
    scores_[2 * size - 2 - twice] = -scores_[twice];
  }
  roots_.resize(std::bit_ceil(length_));
  for (std::size_t k = 0; k < roots_.size(); ++k) {
    roots_[k] = std::polar(1.0, std::numbers::pi * k / roots_.size());
  }
}

Convergence ConvergenceTest::operator()(std::span<const double> draws) const {
  const auto is_finite = [](double value) { return std::isfinite(value); };
  if (length_ < 2 || !std::ranges::all_of(draws, is_finite)) return {kMissing, kMissing};
  std::vector<Ranked> ranked;
  ranked.reserve(halves_ * length_);
  for (std::size_t half = 0; half < halves_; ++half) {
    const std::size_t first = half / 2 * draws_ + half % 2 * (draws_ - length_);
    for (const double value : draws.subspan(first, length_))
      ranked.push_back({value, ranked.size()});
  }
  sort(ranked);
  if (ranked.front().value == ranked.back().value) return {kMissing, kMissing};
  std::vector<double> scores = scores_of(ranked);
  const Variances bulk = centre_halves(scores);

  // Each side of the median is in order of its distance already.
  const auto middle = ranked.begin() + std::ssize(ranked) / 2;
  const double median = std::midpoint(middle[-1].value, middle[0].value);
  for (Ranked& each : ranked) each.value = std::abs(each.value - median);
  std::reverse(ranked.begin(), middle);
  std::ranges::inplace_merge(ranked, middle, {}, &Ranked::value);
  std::vector<double> folded = scores_of(ranked);
  const Variances tails = centre_halves(folded);

  return {std::sqrt(std::fmax(bulk.total / bulk.within, tails.total / tails.within)),
          effective_draws(scores, bulk)};
}

// Comparisons would take a tenth of a fit's time, so they only settle what a radix sort of the
// values as floats leaves tied.
void ConvergenceTest::sort(std::vector<Ranked>& ranked) {
  const auto key = [](const Ranked& each) {
    const auto bits = std::bit_cast<std::int32_t>(static_cast<float>(each.value));
    return static_cast<std::uint32_t>(bits ^ (bits < 0 ? -1 : INT32_MIN));
  };
  std::vector<Ranked> sorted(ranked.size());
  for (unsigned shift = 0; shift < 32; shift += 8) {
    std::array<std::size_t, 257> starts{};
    for (const Ranked& each : ranked) ++starts[(key(each) >> shift & 255U) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const Ranked& each : ranked) sorted[starts[key(each) >> shift & 255U]++] = each;
    ranked.swap(sorted);
  }
  for (auto first = ranked.begin(), end = first; first != ranked.end(); first = end) {
    while (end != ranked.end() && key(*end) == key(*first)) ++end;
    if (end - first > 1) std::ranges::sort(first, end, {}, &Ranked::value);
  }
}

std::vector<double> ConvergenceTest::scores_of(std::span<const Ranked> ascending) const {
  std::vector<double> scores(ascending.size());
  for (std::size_t first = 0, end = 0; first < ascending.size(); first = end) {
    while (end < ascending.size() && ascending[end].value == ascending[first].value) ++end;
    for (std::size_t i = first; i < end; ++i) scores[ascending[i].place] = scores_[first + end - 1];
  }
  return scores;
}

ConvergenceTest::Variances ConvergenceTest::centre_halves(std::span<double> scores) const {
  const double overall = std::accumulate(scores.begin(), scores.end(), 0.0) / scores.size();
  double within = 0, between = 0;
  for (std::size_t half = 0; half < halves_; ++half) {
    const std::span own = scores.subspan(half * length_, length_);
    const double mean = std::accumulate(own.begin(), own.end(), 0.0) / length_;
    for (double& score : own) score -= mean;
    within += std::inner_product(own.begin(), own.end(), own.begin(), 0.0);
    between += (mean - overall) * (mean - overall);
  }
  return {within / (halves_ * (length_ - 1)), within / scores.size() + between / (halves_ - 1)};
}

// The sum over the halves of their products at every lag. The transform takes a chain's two halves
// as real and imaginary parts.
std::vector<double> ConvergenceTest::lagged_products(std::span<const double> centred) const {
  const std::size_t padded = 2 * roots_.size();
  std::vector<std::complex<double>> spectrum(padded), chain;
  for (std::size_t first = 0; first < centred.size(); first += 2 * length_) {
    chain.assign(padded, 0);
    for (std::size_t i = 0; i < length_; ++i) {
      chain[i] = {centred[first + i], centred[first + length_ + i]};
    }
    transform(chain);
    for (std::size_t k = 0; k < padded; ++k) spectrum[k] += std::norm(chain[k]);
  }
  transform(spectrum);
  std::vector<double> products(length_);
  for (std::size_t lag = 0; lag < length_; ++lag) products[lag] = spectrum[lag].real() / padded;
  return products;
}

// Geyer's initial monotone sequence. A quick chain needs a few lags, and a slow one thousands.
double ConvergenceTest::effective_draws(std::span<const double> centred,
                                        Variances variances) const {
  const double size = centred.size();
  std::vector<double> products;
  const auto correlation = [&](std::size_t lag) {
    if (lag == 0) return 1.0;
    if (lag >= kDirectLags && products.empty()) products = lagged_products(centred);
    double product = products.empty() ? 0 : products[lag];
    for (std::size_t half = 0; products.empty() && half < halves_; ++half) {
      const double* own = &centred[half * length_];
      product += std::transform_reduce(own + lag, own + length_, own, 0.0);
    }
    return 1 - (variances.within - product / size) / variances.total;
  };
  double sum = 0, pair = HUGE_VAL;
  for (std::size_t lag = 0; lag + 1 < length_; lag += 2) {
    pair = std::min(pair, correlation(lag) + correlation(lag + 1));
    if (pair < 0) break;
    sum += pair;
  }
  return size / std::max(2 * sum - 1, 1 / std::log10(size));
}

void ConvergenceTest::transform(std::vector<std::complex<double>>& values) const {
  const std::size_t half = roots_.size();
  std::vector<std::complex<double>> next(values.size());
  for (std::size_t width = 1; width <= half; width *= 2) {  // Stockham's order needs no shuffle
    for (std::size_t first = 0; first < half; first += width) {
      const std::complex<double> root = roots_[first];
      for (std::size_t i = first; i < first + width; ++i) {
        const std::complex<double> gap = values[i] - values[i + half];
        next[i + first] = values[i] + values[i + half];
        next[i + first + width] = {gap.real() * root.real() - gap.imag() * root.imag(),
                                   gap.real() * root.imag() + gap.imag() * root.real()};
      }
    }
    values.swap(next);
  }
}

}  // namespace aggcast
