// Partial least squares without deflating the predictors (Dayal and MacGregor, 1997). With C their
// correlation matrix, a factor costs one product C r, and fits on the same rows take theirs
// together.
#include <algorithm>
#include <array>
#include <vector>

#include "kernels/cpu/products.hpp"
#include "kernels/cpu/standardised.hpp"
#include "kernels/math/factor_count.hpp"

namespace aggcast::kernels::cpu {
namespace {

constexpr int kTogether = 4;
constexpr int kMostGramTerms = 1500;

struct GramColumns {
  [[nodiscard]] const double* at(int term, int other) const { return columns[term] + other; }
  std::vector<const double*> columns;
};

// One fit's progress. Factor a is X r(a), and p(a) holds the predictors' slopes on it.
class Factors {
 public:
  void start(Standardised& design, const Regression& fit, FactorRule rule) {
    width_ = design.width();
    // A rule leaves the regression a degree of freedom.
    const int spare = rule.kind == FactorRule::Kind::number ? 0 : 1;
    rule.most =
        std::max(std::min({rule.most, design.predictors(), design.dimensions() - spare}), 1);
    count_ = {rule, design.predictors(), design.moments().rows()};
    store_.reserve(std::size_t{2} * (rule.most + 3) * width_);
    std::fill_n(chosen_slopes(), 4 * width_, 0.0);
    chosen_rss_ = rss_ = tss_ = design.target(fit, cross());
    taken_ = 0;
    share_ = 0;
    is_exhausted_ = false;
    summary_ = {.predictors = design.predictors()};
  }

  // Finds the next r, and leaves it in `weights()` in the terms' own units. False at the end.
  bool propose(const double* scales) {
    const double left = dot(cross(), cross(), width_);
    if (is_exhausted_ || !count_.wants_more() || !(left > 1e-22 * tss_ * summary_.predictors)) {
      return false;
    }
    double* next = r(taken_);
    std::copy_n(cross(), width_, next);
    for (int a = 0; a < taken_; ++a) {
      add_multiple(next, next, -dot(p(a), next, width_), r(a), width_);
    }
    for (int i = 0; i < width_; i += kLanes)
      store(weights() + i, load(next + i) * load(scales + i));
    return true;
  }

  // Takes the factor, once `image()` is C r, unless it vanishes.
  void accept() {
    const double* next = r(taken_);
    const double squares = dot(next, image(), width_);
    is_exhausted_ = !(squares > 1e-14 * dot(next, next, width_));
    if (is_exhausted_) return;
    const double slope = dot(next, cross(), width_) / squares;
    add_multiple(slopes(), slopes(), slope, next, width_);
    add_multiple(cross(), cross(), -slope, image(), width_);
    rss_ -= slope * slope * squares;
    double* loadings = p(taken_++);
    for (int i = 0; i < width_; i += kLanes) store(loadings + i, load(image() + i) * (1 / squares));
    const double share = dot(loadings, loadings, width_) * squares / summary_.predictors;
    share_ += share;
    if (count_.add(share)) {
      std::copy_n(slopes(), width_, chosen_slopes());
      chosen_rss_ = rss_;
      summary_.factors = taken_;
      summary_.variance_share = share_;
    }
    summary_.is_cut_short = !count_.wants_more() && count_.is_cut_short();
  }

  [[nodiscard]] const PlsFit& summary() const { return summary_; }
  [[nodiscard]] double chosen_rss() const { return chosen_rss_; }
  [[nodiscard]] double* chosen_slopes() const { return vector(1); }
  [[nodiscard]] double* weights() const { return vector(3); }
  [[nodiscard]] double* image() const { return vector(4); }

 private:
  [[nodiscard]] double* vector(std::ptrdiff_t index) const { return &store_[index * width_]; }
  [[nodiscard]] double* cross() const { return vector(0); }  // the predictors' with the residual
  [[nodiscard]] double* slopes() const { return vector(2); }
  [[nodiscard]] double* r(int factor) const { return vector(5 + 2 * factor); }
  [[nodiscard]] double* p(int factor) const { return vector(6 + 2 * factor); }

  Buffer store_;
  FactorCount count_;
  int width_ = 0, taken_ = 0;
  bool is_exhausted_ = false;
  double tss_ = 0, rss_ = 0, chosen_rss_ = 0, share_ = 0;
  PlsFit summary_;
};

class Solver {
 public:
  Solver(const PlsBatch& batch, const CentredRows& centred, int kept, const Equations& equations,
         PlsFit* summaries)
      : batch_(batch),
        equations_(equations),
        summaries_(summaries),
        centred_(centred),
        design_(batch.regressions, centred, kept) {}

  void fit(std::span<const std::int64_t> fits) {
    while (!fits.empty()) {
      const Regression& first = batch_.regressions.fits[fits[0]];
      const auto has_same_rows = [&](std::int64_t index) {
        const Regression& fit = batch_.regressions.fits[index];
        return fit.first == first.first && fit.last == first.last;
      };
      std::size_t size = 1;
      while (size < kTogether && size < fits.size() && has_same_rows(fits[size])) ++size;
      select(first);
      fit_together(fits.first(size));
      fits = fits.subspan(size);
    }
  }

 private:
  // Two passes over the rows cost less than one over a Gram matrix that is much wider than they are
  // many, or that must first take a rolling window's rows before the anchor.
  void select(const Regression& fit) {
    const auto reads_gram = [&](int terms, int rows) {
      return fit.first == fit.anchor && terms <= std::min(2 * rows, kMostGramTerms);
    };
    if (!design_.select(fit, reads_gram) || !design_.has_gram()) return;
    gram_.columns.resize(design_.size());
    for (int j = 0; j < design_.size(); ++j) gram_.columns[j] = design_.moments().column(j);
  }

  void fit_together(std::span<const std::int64_t> fits) {
    const std::span all = std::span(factors_).first(fits.size());
    for (std::size_t i = 0; i < fits.size(); ++i) {
      all[i].start(design_, batch_.regressions.fits[fits[i]], batch_.factors);
    }
    for (;;) {
      active_.clear();
      for (Factors& each : all) {
        if (each.propose(design_.scales())) active_.push_back(&each);
      }
      if (active_.empty()) break;
      if (active_.size() == 1) {
        multiply<1>();
      } else {
        multiply<kTogether>();
      }
      for (Factors* each : active_) {
        design_.standardise(each->image());
        each->accept();
      }
    }
    for (std::size_t i = 0; i < fits.size(); ++i) {
      design_.write(equations_, fits[i], all[i].chosen_slopes(), all[i].chosen_rss());
      summaries_[fits[i]] = all[i].summary();
    }
  }

  // Each active fit's image becomes the centred Gram matrix times its weights.
  template <int Count>
  void multiply() {
    std::array<const double*, Count> weights{};
    std::array<double*, Count> images{};
    for (std::size_t s = 0; s < Count; ++s) {  // spare places repeat the last fit
      const Factors& each = *active_[std::min(s, active_.size() - 1)];
      weights[s] = each.weights();
      images[s] = each.image();
    }
    if (design_.has_gram()) {
      return dot_rows<Count>(gram_, design_.size(), design_.size(), weights, images);
    }
    const Moments& moments = design_.moments();
    scores_.resize(std::size_t{Count} * moments.rows());
    std::array<double*, Count> scores{};
    std::array<WeightedSum, Count> sums{};
    for (int s = 0; s < Count; ++s) {
      scores[s] = &scores_[static_cast<std::size_t>(s) * moments.rows()];
      sums[s] = {images[s], nullptr, scores[s], 1};
    }
    const auto add = [&](const RowPanel& panel, int rows) {
      dot_rows<Count>(panel, rows, design_.size(), weights, scores);
      add_rows<Count>(panel, 0, rows, design_.width(), sums);
      for (WeightedSum& sum : sums) sum.from = sum.to;
    };
    add(centred_.panel(), moments.rows() - moments.head_rows());
    if (moments.head_rows() > 0) add(moments.head(), moments.head_rows());
  }

  const PlsBatch& batch_;
  const Equations& equations_;
  PlsFit* summaries_;
  const CentredRows& centred_;
  Standardised design_;
  GramColumns gram_;
  std::array<Factors, kTogether> factors_;
  std::vector<Factors*> active_;
  std::vector<double> scores_;
};

}  // namespace

void pls(const Device& device, const PlsBatch& batch, const Equations& equations, PlsFit* fits) {
  for_each_standardised_run(device, batch.regressions, [&](const CentredRows& centred, int kept) {
    return Solver(batch, centred, kept, equations, fits);
  });
}

}  // namespace aggcast::kernels::cpu
